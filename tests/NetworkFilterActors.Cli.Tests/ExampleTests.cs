using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ExampleTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("programs.md", "docs/examples/local_fit.py", "")]
    [InlineData("programs.md", "docs/examples/LocalFit/LocalFit.cs", "")]
    [InlineData("programs.md", "tests/NetworkFilterActors.Actors.Tests/TestNodeTests.cs", "public class")]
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
    public void The_library_example_compiles_and_finds_the_weights()
    {
        string example = Regex
            .Match(
                File.ReadAllText(Path.Combine(Repository.Root, "docs/scripts.md")),
                "```csharp\n(.*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;
        string references = string.Concat(
            Directory
                .GetFiles(AppContext.BaseDirectory, "*.dll")
                .Where(file =>
                    Regex.IsMatch(
                        Path.GetFileName(file),
                        @"^(NetworkFilterActors\.(Core|Actors)\.dll|Akka|Serilog|MathNet|"
                            + @"Newtonsoft|Microsoft\.Extensions|System\.)"
                    )
                )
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
        Assert.EndsWith(
            Regex.Match(example, "// (.*)\n$").Groups[1].Value,
            _scratch.Run("dotnet", "out/example.dll").Succeeded().Output.Trim()
        );
        Assert.Contains("// Laplacian", example);
    }
}
