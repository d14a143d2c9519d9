using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

/// <summary>
/// A folder may use only those listed before it. The build refuses idle usings, so a file's usings are its
/// dependencies. A project's top level is its public face, and is free.
/// </summary>
public class DependencyTests
{
    private static readonly Dictionary<string, string> FoldersFromTheBottom = new()
    {
        ["Core"] =
            "Leaderless Watching Wire Numerics Graphs Curvature Signals Parts Passes Passes.Condensing Passes.Checking "
            + "Passes.Weighing Passes.Noise Passes.Inverting Passes.Vectors Passes.Physical Solving Solving.Newton "
            + "Solving.Inverse Solving.Starts Solving.Methods Solving.Weighing Solving.Selection Solving.Checking "
            + "Solving.Physical Prediction Stages Election Programs Streams Synthesis",
        ["Actors"] = "Faults Medium Hosting Links Runtime Protocol Election Programs Chaos",
        ["Cluster"] = "Wire Listening Worker Coordinator",
        ["Formats"] = "Files Tables Times Arrays Output Layouts Graphs Signals Joining Streams",
        ["Reports"] = "Plots Pages",
        ["Cli"] = "Terminal Settings Scenarios Runs Watches Chaos Commands",
    };

    [Fact]
    public void Namespaces_follow_the_folders_and_dependencies_point_down()
    {
        var violations = new List<string>();
        foreach ((string project, string folders) in FoldersFromTheBottom)
        {
            string root = Path.Combine(Repository.Root, "src", $"NetworkFilterActors.{project}");
            string prefix = project == "Core" ? "NetworkFilterActors" : $"NetworkFilterActors.{project}";
            string[] layers = [.. folders.Split(' ').Select(folder => $"{prefix}.{folder}"), prefix];
            foreach (string file in SourceFiles(root))
            {
                string[] parts = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar);
                string own = string.Join('.', parts[..^1].Prepend(prefix));
                violations.AddRange(Violations(File.ReadAllText(file), own, layers).Select(what => $"{file}: {what}"));
            }
        }

        Assert.True(violations.Count == 0, string.Join('\n', violations));
    }

    [Theory]
    [InlineData("Actors/Faults")]
    [InlineData("Actors/Links")]
    [InlineData("Actors/Medium")]
    [InlineData("Actors/Hosting")]
    [InlineData("Actors/Runtime")]
    [InlineData("Cluster/Wire")]
    [InlineData("Cluster/Worker")]
    [InlineData("Cluster/Coordinator")]
    public void The_medium_and_the_runtime_know_nothing_of_filters(string folder) =>
        Assert.All(SourceFiles(Path.Combine(Repository.Root, "src", $"NetworkFilterActors.{folder}")), file =>
            Assert.DoesNotMatch(
                @"using NetworkFilterActors[\w.]*\.(Signals|Passes|Solving|Stages|Protocol|Election)\b",
                File.ReadAllText(file)
            )
        );

    private static IEnumerable<string> SourceFiles(string root) =>
        Directory
            .GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Where(file => !Regex.IsMatch(Path.GetRelativePath(root, file), @"^(bin|obj)\b"));

    private static IEnumerable<string> Violations(string source, string own, string[] layers)
    {
        int level = Array.IndexOf(layers, own);
        if (level < 0 || !source.Contains($"namespace {own};"))
        {
            yield return $"its namespace must be {own}, and its folder must be listed in this test";
        }

        foreach (Match line in Regex.Matches(source, @"(?m)^(global )?using ([\w.]+);"))
        {
            if (line.Groups[1].Success || Array.IndexOf(layers, line.Groups[2].Value) > level)
            {
                yield return $"'{line.Value}' is global, or points up";
            }
        }
    }
}
