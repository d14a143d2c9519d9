using System.Text.Json.Nodes;
using NetworkFilterActors.Actors.Chaos;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>Checks a run against its scenario's expectations.</summary>
internal static class Expectations
{
    /// <summary>
    /// A run that did not finish has only its exit code to show. That must be 0 unless another is expected.
    /// </summary>
    public static CheckedExpectation[] Check(
        IReadOnlyList<Expectation> expectations,
        RunOutcome outcome,
        Func<RunOutcome>? withoutFaults = null
    )
    {
        if (outcome.Summary is null)
        {
            Expectation exit = ExitAmong(expectations) ?? Plain(Expectation.Exit, "0");
            return
            [
                Result(exit, outcome.Exit) with
                {
                    Got = $"{outcome.Exit}: {outcome.Failure}",
                },
                .. expectations.Except([exit]).Select(other => Skipped(other, "the run did not finish")),
            ];
        }

        CheckedExpectation InSummary(Expectation expected)
        {
            ExpectedValues.RequireKnownNodes(expected, outcome.Graph);
            JsonNode? got = expected.Key.Split('.').Aggregate<string, JsonNode?>(outcome.Summary, Step);
            return got is null && expected.IsOnlyDenial
                ? Skipped(expected, "the run has no such value")
                : Result(expected, got);
        }

        CheckedExpectation One(Expectation expected) =>
            expected.Key switch
            {
                _ when expected.SkippedBecause is { } reason => Skipped(expected, reason),
                Expectation.Exit => Result(expected, outcome.Exit),
                Expectation.SameModel when (bool?)outcome.Summary["isUnscored"] == true => throw new InputException(
                    $"{expected.Origin}: the program published no filter, so there is no model to compare. "
                        + "Expect its vector or metrics."
                ),
                Expectation.SameModel => CompareModels(expected, outcome.Model!(), withoutFaults!()),
                _ => InSummary(expected),
            };
        return
        [
            .. expectations
                .Select(One)
                .Select(result =>
                    !result.HasFailed ? result : result with { Seconds = MomentOf(result.Key, outcome.Summary) }
                ),
        ];
    }

    public static Expectation? ExitAmong(IEnumerable<Expectation> expectations) =>
        expectations.FirstOrDefault(expected => expected is { Key: Expectation.Exit, SkippedBecause: null });

    public static Expectation Plain(string key, string value) =>
        new(key, "the default", [new Assignment(Expectation.Is, [value], "")]);

    private static bool AreAlike(string name, string written) => NodeNames.Word(name) == NodeNames.Word(written);

    private static JsonNode? Step(JsonNode? node, string part) =>
        node switch
        {
            JsonObject fields => fields.FirstOrDefault(field => AreAlike(field.Key, part)).Value,
            JsonArray items => items.ElementAtOrDefault(int.Parse(part, CultureInfo.InvariantCulture) - 1),
            _ => null,
        };

    private static CheckedExpectation Skipped(Expectation expected, string reason) =>
        new(expected.Key, expected.Text, reason, IsMet: false, expected.Origin) { IsSkipped = true };

    private static CheckedExpectation Result(Expectation expected, JsonNode? got) =>
        new(expected.Key, expected.Text, Expectation.Show(got), expected.IsMetBy(got), expected.Origin);

    /// <summary>
    /// Yes asks for the same bits, and a max bounds the largest difference as a share of the largest weight or tap.
    /// </summary>
    private static CheckedExpectation CompareModels(Expectation expected, FilterModel model, RunOutcome clean)
    {
        if (clean.Model?.Invoke() is not { } other)
        {
            return new(
                expected.Key,
                expected.Text,
                $"no model without faults: {clean.Failure}",
                IsMet: false,
                expected.Origin
            );
        }

        static double Apart(IReadOnlyList<double> own, IReadOnlyList<double> theirs) =>
            own.Count != theirs.Count
                ? 1
                : own.Zip(theirs, (a, b) => Math.Abs(a - b)).Max()
                    / Math.Max(double.Epsilon, own.Concat(theirs).Max(Math.Abs));
        double apart = Math.Max(Apart(model.Weights, other.Weights), Apart(model.Taps, other.Taps));
        bool isSame = Invariants.HaveSameBits(model, other);
        bool isMet = expected.Tests is [{ Key: Expectation.Is } answer]
            ? answer.YesOrNo() == isSame
            : expected.IsMetBy(apart);
        return new(
            expected.Key,
            expected.Text,
            isSame ? "the same model" : $"a model that differs by {DisplayText.Number(apart)}",
            isMet,
            expected.Origin
        );
    }

    /// <summary>The first event of the kind that the key counts, or else the first fault.</summary>
    private static double? MomentOf(string key, JsonNode summary)
    {
        string? kind = NodeNames.Word(key) switch
        {
            "lostnodes" => "node lost",
            "lostlinks" => "link lost",
            "faultscrashes" => "crash",
            _ => null,
        };
        JsonNode?[] events =
        [
            .. summary["timeline"]!.AsArray().Where(entry => (string?)entry!["kind"] is not ("elected" or "stall")),
        ];
        return (double?)
            (events.FirstOrDefault(entry => (string?)entry!["kind"] == kind) ?? events.FirstOrDefault())?["seconds"];
    }
}
