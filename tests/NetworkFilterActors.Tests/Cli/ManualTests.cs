using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>
/// Runs the manual. A console block has commands after "$ ", each with some of the lines that it prints. An sh block
/// has commands that build, and so take long.
/// </summary>
public sealed class ManualTests : IDisposable
{
    private static readonly string[] AllPages =
    [
        "README.md",
        .. Directory
            .GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Order(),
    ];

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Pages => [.. AllPages];

    public static TheoryData<string> PagesWithCommands => [.. AllPages.Where(page => Blocks(page, "console").Any())];

    public void Dispose() => _scratch.Dispose();

    [LinuxTheory]
    [MemberData(nameof(PagesWithCommands))]
    public void The_commands_of_a_page_print_what_it_shows(string page)
    {
        Skip.If(Text(page).Contains("python3") && Python.IsMissing, Python.Needs);
        string[] steps = Regex.Split(string.Concat(Blocks(page, "console")), @"^\$ ", RegexOptions.Multiline)[1..];
        using var reader = new ManualReader(_scratch);
        foreach (string[] lines in steps.Select(step => step.TrimEnd().Split('\n')))
        {
            Outcome run = reader.Type(lines[0]);
            string code = Regex.Match(lines[0], @"(?<=# exit )\d$") is { Success: true } stated ? stated.Value : "0";
            Assert.True($"{run.Code}" == code, $"{lines[0]} exited with {run.Code}:\n{run.Errors}");
            string[] printed = run.Output.Replace(Python.IsMissing ? "python3" : Python.Path, "python3").Split('\n');
            string[] stale = [.. lines.Skip(1).Where(line => line != "..." && !printed.Any(own => Shows(line, own)))];
            Assert.True(stale is [], $"{page} has\n{string.Join('\n', stale)}\nbut {lines[0]} printed\n{run.Output}");
        }
    }

    [Theory]
    [InlineData("NMSE 0.001006 on 1,200 rows", "NMSE  0.001049 on 1,210 rows", true)]
    [InlineData("NMSE 0.001006", "NMSE 0.00107", false)]
    [InlineData("3.7 MB", "3.7 kB", false)]
    [InlineData("the edge n0 - n14", "the edge n0 - n15", false)]
    [InlineData("error 4.5e-25", "error 1e-27", true)]
    [InlineData("2 workers, and 3.6 MB crossed", "2 workers, and 4.1 MB crossed", true)]
    public void Figures_are_compared_to_two_digits(string shown, string printed, bool isSame) =>
        Assert.Equal(isSame, Shows(shown, printed));

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_links_of_a_page_lead_somewhere(string page)
    {
        foreach (Match link in Regex.Matches(Text(page), @"\]\(([^)#:]*)(?:#([^)]*))?\)"))
        {
            string target =
                link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value);
            Assert.True(Path.Exists(Path.Combine(Repository.Root, target)), link.Value);
            Assert.True(!link.Groups[2].Success || Anchors(target).Contains(link.Groups[2].Value), link.Value);
        }
    }

    /// <summary>All but the command that runs these tests.</summary>
    [SkippableFact]
    public void The_commands_that_build_work_in_a_fresh_clone()
    {
        Skip.If(!LongTests.AreOn || !OperatingSystem.IsLinux(), LongTests.SkipReason ?? LinuxFactAttribute.SkipReason);
        IEnumerable<string> commands = AllPages
            .SelectMany(page => Blocks(page, "sh"))
            .SelectMany(block => block.Split('\n'))
            .Where(line => !line.StartsWith("dotnet test", StringComparison.Ordinal));
        const string OwnTools = """
            export NUGET_PACKAGES=${NUGET_PACKAGES:-$HOME/.nuget/packages} DOTNET_CLI_HOME=$PWD/../home
            export MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false PATH=$DOTNET_CLI_HOME/.dotnet/tools:$PATH
            mkdir -p ../home/.nuget && cp -r "$HOME/.nuget/NuGet" ../home/.nuget
            """;
        _scratch.Run("git", "clone", "-q", Repository.Root, "clone").Succeeded();
        _scratch.Run("sh", "-c", $"cd clone\n{OwnTools}\nset -e\n{string.Join('\n', commands)}").Succeeded();
        Assert.True(File.Exists(_scratch["clone/out/csharp/report.html"]));
    }

    internal static IEnumerable<string> Blocks(string page, string kind) =>
        Regex
            .Matches(Text(page), $"```{kind}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);

    private static string Text(string page) => File.ReadAllText(Path.Combine(Repository.Root, page));

    private static IEnumerable<string> Anchors(string page) =>
        Regex
            .Matches(Text(page), "^#+ (.*)", RegexOptions.Multiline)
            .Select(heading =>
                Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            );

    /// <summary>The same words, and each figure that a seed fixes to two digits.</summary>
    private static bool Shows(string shown, string printed)
    {
        const string Figure = @"(?<![A-Za-z\d])-?\d+(,\d{3}\b)*(\.\d+)?([eE][-+]?\d+)?";
        const string FollowsRealTime = @"[\d.]+ [kM]B crossed|(?<=^The (actors|cluster|direct) engine .*)[\d.]+ m?s\.$";
        const double Rounding = 1e-8;
        string Words(string line) => Regex.Replace(Regex.Replace(line, Figure, "#"), " +", " ").Trim();
        IEnumerable<double> Figures(string line) =>
            Regex
                .Matches(Regex.Replace(line, FollowsRealTime, ""), Figure)
                .Select(figure => Fixture.Number(figure.Value));
        bool Agree(double page, double now) =>
            Math.Abs(page - now) <= Math.Max(Rounding, 0.05 * Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(page)))));
        return Words(shown) == Words(printed) && Figures(shown).Zip(Figures(printed), Agree).All(agrees => agrees);
    }
}
