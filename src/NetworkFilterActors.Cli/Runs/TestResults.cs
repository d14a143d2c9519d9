using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>The checked expectations of a scenario's runs, for the terminal and for a CI system.</summary>
/// <param name="scenario">Its name.</param>
/// <param name="junit">The file to write, if any.</param>
internal sealed class TestResults(string scenario, string? junit)
{
    private readonly List<TestCase> _tests = [];
    private readonly List<TestCase> _idleFaults = [];

    /// <summary>A run that expects nothing is a test too: that it finishes.</summary>
    public bool CountsEveryRun => junit is not null;

    /// <summary>A fault that never struck has not been tested, so the file lists it as skipped.</summary>
    public void Add(string run, CheckedExpectation[] results, IEnumerable<string> idleFaults, double seconds)
    {
        _tests.AddRange(results.Select(result => new TestCase(run, result, seconds / results.Length)));
        _idleFaults.AddRange(
            idleFaults.Select(warning => new TestCase(
                run,
                new("fault fires", "yes", warning, IsMet: false, "") { IsSkipped = true },
                0
            ))
        );
    }

    /// <summary>Prints a line for each failure and for what was skipped, and returns the exit code.</summary>
    public int Conclude(Screen screen)
    {
        WriteJUnit();
        string[] failures =
        [
            .. _tests.Where(test => test.Result.HasFailed).Select(test => $"FAILED [{test.Run}] {test.Result}"),
        ];
        TestCase[] skipped = [.. _tests.Where(test => test.Result.IsSkipped)];
        string[] omissions = [.. skipped.GroupBy(test => test.Result.Got).Select(Omission)];
        if (screen.IsJson)
        {
            Array.ForEach(omissions, screen.Warn);
            Array.ForEach(failures, screen.Error);
        }
        else if (_tests.Count > 0)
        {
            string met = $"{_tests.Count(test => test.Result.IsMet)} of {Plural.Of(_tests.Count, "expectation")} met";
            screen.Print([
                .. omissions,
                .. failures,
                skipped is [] ? $"{met}." : $"{met}, and {skipped.Length} skipped.",
            ]);
        }

        return failures is [] ? ExitCode.Success : ExitCode.ExpectationFailed;
    }

    /// <param name="stop">What ended the scenario before its last run did, if anything.</param>
    public void WriteJUnit(string? stop = null)
    {
        if (junit is not null)
        {
            JUnitFile.Write(
                junit,
                scenario,
                [.. _tests, .. _idleFaults, .. stop is null ? [] : new[] { JUnitFile.Unfinished(stop) }]
            );
        }
    }

    private static string Omission(IGrouping<string, TestCase> sameReason)
    {
        string[] runs = [.. sameReason.Select(test => test.Run).Distinct()];
        string keys = string.Join(", ", sameReason.Select(test => test.Result.Key).Distinct());
        return $"SKIPPED [{(runs is [var only] ? only : $"{runs.Length} runs")}] {keys}: {sameReason.Key}";
    }
}
