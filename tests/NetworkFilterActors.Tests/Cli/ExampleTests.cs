using System.Text.RegularExpressions;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ExampleTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("programs.md", "docs/examples/average.py", "")]
    [InlineData("../README.md", "docs/examples/average.py", "")]
    [InlineData("scripts.md", "docs/examples/from_arrays.py", "")]
    [InlineData("comparing.md", "docs/examples/radio.yaml", "")]
    [InlineData("faults.md", "docs/examples/agreement.yaml", "")]
    public void The_manual_shows_the_files_that_the_tests_run(string page, string file, string from)
    {
        string code = File.ReadAllText(Path.Combine(Repository.Root, file));
        Assert.Contains(
            code[code.IndexOf(from, StringComparison.Ordinal)..],
            File.ReadAllText(Path.Combine(Repository.Root, "docs", page))
        );
    }

    [Fact]
    public async Task The_library_example_is_compiled_and_finds_the_weights()
    {
        static string Code(string text) => Regex.Replace(text, @"^using .*|\s", "", RegexOptions.Multiline);
        string compiled = Path.Combine(Repository.Root, "tests/NetworkFilterActors.TestPrograms/LibraryExample.cs");
        Assert.Contains(Code(LibraryExample(0)), Code(File.ReadAllText(compiled)));

        using var printed = new StringWriter();
        await new TestPrograms.LibraryExample(printed).RunAsync();
        Assert.EndsWith($"// {printed}".Trim(), LibraryExample(0).Trim());
    }

    [LongFact]
    public void The_library_example_with_files_and_loss_writes_the_true_weights()
    {
        _scratch.Nfa("generate --order 2 --out case").Succeeded();
        _scratch.CopyIn(_scratch["case"]);

        BuildAndRun(LibraryExample(1));

        FilterModel fitted = ModelFile.Read(_scratch["model.json"]);
        FilterModel truth = ModelFile.Read(_scratch["truth.json"]);
        Assert.InRange(new WeightComparison(fitted.Weights, truth.Weights).WeightError, 0, 1e-6);
    }

    private static string LibraryExample(int position) =>
        ManualTests.Blocks("docs/scripts.md", "csharp").ElementAt(position);

    private string BuildAndRun(string example)
    {
        const string Libraries =
            @"^(NetworkFilterActors\.(Core|Actors|Formats)\.dll|Akka(\.Logger.*)?\.dll|Serilog|MathNet|csFastFloat|"
            + @"Newtonsoft|Microsoft\.Extensions|System\.)";
        string references = string.Concat(
            Directory
                .GetFiles(AppContext.BaseDirectory, "*.dll")
                .Where(file => Regex.IsMatch(Path.GetFileName(file), Libraries))
                .Select(file => $"<Reference Include=\"{file}\" />")
        );
        _scratch.Write("Program.cs", example);
        _scratch.Write(
            "example.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <PropertyGroup><ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
              <ItemGroup>{references}</ItemGroup>
            </Project>
            """
        );
        _scratch.Run("dotnet", "build", "-o", "out", "--disable-build-servers", "-p:RunAnalyzers=false").Succeeded();
        return _scratch.Run("dotnet", "out/example.dll").Succeeded().Output;
    }
}
