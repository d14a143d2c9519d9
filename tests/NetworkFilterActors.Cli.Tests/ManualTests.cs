using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>
/// Runs the manual. A console block has commands after "$ ", each with some of the lines that it prints. An sh block
/// has commands that build, and so take long.
/// </summary>
public sealed class ManualTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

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
        Skip.If(Text(page).Contains("python3") && !HasPython(), "Needs NumPy and pandas.");
        string[] steps = Regex.Split(string.Concat(Blocks(page, "console")), @"^\$ ", RegexOptions.Multiline)[1..];
        Directory.CreateDirectory(_scratch["docs"]);
        Directory.CreateSymbolicLink(_scratch["docs/examples"], Path.Combine(Repository.Root, "docs/examples"));
        Directory.CreateDirectory(_scratch["bin"]);
        File.CreateSymbolicLink(_scratch["bin/nfa"], Repository.Nfa);
        File.CreateSymbolicLink(_scratch["bin/python3"], Python);

        string script = string.Concat(steps.Select(step => $"{step.Split('\n')[0]}\necho \"<exit $?>\"\n"));
        Outcome run = _scratch.Run("sh", "-c", $"PATH=$PWD/bin:$PATH\n{script.Replace("7700", $"{FreePort()}")}wait");

        MatchCollection results = Regex.Matches(run.Output, @"(.*?)<exit (\d+)>\n", RegexOptions.Singleline);
        Assert.Equal(steps.Length, results.Count);
        foreach ((string[] lines, Match result) in steps.Select(step => step.TrimEnd().Split('\n')).Zip(results))
        {
            string code = Regex.Match(lines[0], @"# exit (\d)$") is { Success: true } stated
                ? stated.Groups[1].Value
                : "0";
            Assert.True(result.Groups[2].Value == code, $"{lines[0]} exited with {result.Groups[2]}:\n{run.Errors}");
            Assert.All(lines.Skip(1).Where(line => line != "..."), line =>
                Assert.Contains(Words(line), result.Groups[1].Value.Split('\n').Select(Words))
            );
        }
    }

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

    /// <summary>Times differ from run to run, and last digits from machine to machine.</summary>
    private static string Words(string line) =>
        Regex.Replace(Regex.Replace(line, @"-?\d[\d.,]*([eE][-+]?\d+)?", "0"), " +", " ").Trim();

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private bool HasPython() =>
        Environment.GetEnvironmentVariable("CI") is not null
        || (File.Exists(Python) && _scratch.Run(Python, "-c", "import numpy, pandas").Code == 0);
}
