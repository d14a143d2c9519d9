using System.Xml.Linq;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>One expectation of one run, as a test.</summary>
/// <param name="Run">The run's title.</param>
/// <param name="Result">What came of it.</param>
/// <param name="Seconds">Its share of the run's real time.</param>
internal sealed record TestCase(string Run, CheckedExpectation Result, double Seconds);

/// <summary>The results of a scenario in JUnit's XML, for a CI system.</summary>
internal static class JUnitFile
{
    public static void Write(string path, string scenario, IReadOnlyList<TestCase> tests)
    {
        // GitLab shows the body of a failure, and others its attribute.
        static XElement Reason(string kind, string text) =>
            new(kind, new XAttribute("message", DisplayText.Printable(text)), DisplayText.Printable(text));
        XElement Case(TestCase test) =>
            new(
                "testcase",
                new XAttribute("classname", DisplayText.Printable($"{scenario}: {test.Run}")),
                new XAttribute("name", DisplayText.Printable(test.Result.Key)),
                Time(test.Seconds),
                test.Result switch
                {
                    { HasFailed: true } => Reason("failure", $"{test.Result}"),
                    { IsSkipped: true } => Reason("skipped", test.Result.Got),
                    _ => null,
                }
            );
        XAttribute[] totals =
        [
            new("tests", tests.Count),
            new("failures", tests.Count(test => test.Result.HasFailed)),
            new("skipped", tests.Count(test => test.Result.IsSkipped)),
            Time(tests.Sum(test => test.Seconds)),
        ];
        var suite = new XElement(
            "testsuite",
            new XAttribute("name", DisplayText.Printable(scenario)),
            totals,
            tests.Select(Case)
        );
        OutputFile.WriteText(OutputFolder.Claim(path, force: true), new XElement("testsuites", totals, suite).Save);
    }

    /// <summary>
    /// Runs a command that is to write the file. Until it has, a failed test stands there, so that an earlier run's
    /// results cannot be taken for its own however it ends. A file of any other kind is left alone.
    /// </summary>
    public static int Guard(string path, Screen screen, Func<int> command)
    {
        const string Cause = "no result, since it did not start or was killed";
        void Replace(string telltale, string cause)
        {
            try
            {
                if (!Path.Exists(path) || File.ReadLines(path).Take(9).Any(line => line.Contains(telltale)))
                {
                    Write(path, "nfa run", [Unfinished(cause)]);
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InputException)
            {
                screen.Warn($"Cannot write {path}: {failure.Message}");
            }
        }

        Replace("<testsuite", Cause);
        int code = command();
        Replace(Cause, screen.LastError ?? Cause);
        return code;
    }

    public static TestCase Unfinished(string cause) =>
        new("the scenario", new CheckedExpectation("finishes", "yes", cause, IsMet: false, "nfa run"), Seconds: 0);

    private static XAttribute Time(double seconds) => new("time", Math.Round(seconds, 3));
}
