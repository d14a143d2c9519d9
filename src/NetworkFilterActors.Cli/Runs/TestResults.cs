using System.Text;
using System.Xml.Linq;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>The checked expectations of a scenario's runs, for the terminal and for a CI system.</summary>
/// <param name="scenario">Its name.</param>
/// <param name="junit">The file to write, if any.</param>
/// <param name="screen">Where the failures are shown.</param>
internal sealed class TestResults(string scenario, string? junit, Screen screen)
{
    private readonly List<(string Run, CheckedExpectation Result)> _results = [];

    public void Add(string run, IEnumerable<CheckedExpectation> results) =>
        _results.AddRange(results.Select(result => (run, result)));

    /// <summary>Prints a line for each failure, and returns the exit code.</summary>
    public int Conclude()
    {
        WriteJUnit();
        (string Run, CheckedExpectation Result)[] failures = [.. _results.Where(entry => !entry.Result.IsMet)];
        string[] lines = Array.ConvertAll(failures, entry => $"FAILED [{entry.Run}] {entry.Result}");
        if (screen.IsJson)
        {
            Array.ForEach(lines, screen.Error);
        }
        else if (_results.Count > 0)
        {
            screen.Print([
                .. lines,
                $"{_results.Count - failures.Length} of {Plural.Of(_results.Count, "expectation")} met.",
            ]);
        }

        return failures.Length == 0 ? ExitCode.Success : ExitCode.ExpectationFailed;
    }

    public void WriteJUnit()
    {
        if (junit is null)
        {
            return;
        }

        static XAttribute Text(string name, string text) =>
            new(
                name,
                string.Concat(
                    text.EnumerateRunes()
                        .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : $"{rune}")
                )
            );
        XElement Case((string Run, CheckedExpectation Result) entry) =>
            new(
                "testcase",
                Text("classname", $"{scenario}: {entry.Run}"),
                Text("name", entry.Result.Key),
                entry.Result.IsMet ? null : new XElement("failure", Text("message", $"{entry.Result}"))
            );
        XAttribute[] counts =
        [
            new("tests", _results.Count),
            new("failures", _results.Count(entry => !entry.Result.IsMet)),
        ];
        var suites = new XElement(
            "testsuites",
            counts,
            new XElement("testsuite", Text("name", scenario), counts, _results.Select(Case))
        );
        OutputFile.WriteText(OutputFolder.Claim(junit, force: true), suites.Save);
    }
}
