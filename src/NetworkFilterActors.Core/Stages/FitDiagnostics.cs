using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Starts;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <summary>The warnings that a user needs in order to trust, or distrust, a model.</summary>
internal static class FitDiagnostics
{
    public const string Doubt = "The verdict on the model is 'doubtful', so its weights may be far off.";

    /// <summary>So many missing values in a row are an outage, if they are also this share of the rows.</summary>
    private const int LeastOutage = 7;
    private const double LeastShareOfOutage = 0.01;

    public static IEnumerable<string> AboutData(Problem problem, Dataset data)
    {
        bool lacksInputs = data.HasGuessedInputs && problem.Inputs.Any(node => node.Contains(double.NaN));
        if (data.DroppedSamples + data.LackedOutputs == 0 && !lacksInputs)
        {
            yield break;
        }

        string guessed = lacksInputs ? " Outputs count less, or not at all, where they depend on a missing input." : "";
        yield return $"Missing values: dropped {Plural.Of(data.DroppedSamples, "sample")} with a missing input, "
            + $"and left {Plural.Of(data.LackedOutputs, "missing output")} out of the cost.{guessed} "
            + $"{WorstNodes(problem)}";

        string[] outages =
        [
            .. problem
                .Graph.Nodes.Select(
                    (name, node) => Outage(name, problem.Inputs[node]) ?? Outage(name, problem.Outputs[node])
                )
                .OfType<string>(),
        ];
        if (outages.Length > 0)
        {
            yield return $"Some sensors are silent for long: {Plural.FirstFew(outages)}.";
        }
    }

    /// <summary>A sentence on the nodes that lack the most values.</summary>
    private static string WorstNodes(Problem problem)
    {
        int Missing(int node) =>
            problem.Inputs[node].Count(double.IsNaN)
            + (problem.IsSeries ? 0 : problem.Outputs[node].Count(double.IsNaN));
        int values = problem.Rows * (problem.IsSeries ? 1 : 2);
        string[] worst =
        [
            .. problem
                .Graph.Nodes.Select((name, node) => (Name: name, Count: Missing(node)))
                .Where(node => node.Count > 0)
                .OrderByDescending(node => node.Count)
                .Select(node => $"'{node.Name}' ({(node.Count == values ? "all" : node.Count)})"),
        ];
        return $"The most gaps are at {Plural.FirstFew(worst)}.";
    }

    public static IEnumerable<string> NotesOnGraph(Topology topology)
    {
        int isolated = topology.IsolatedCount;
        if (isolated > 0)
        {
            yield return $"{Plural.Of(isolated, "node has", "nodes have")} no edge. An isolated node follows y = h0 x.";
        }

        if (topology.ComponentCount - isolated > 1)
        {
            yield return $"The graph has {topology.ComponentCount} components. They share one set of taps.";
        }
    }

    public static string? AboutOutliers(NodeRows? discounted, Topology topology) =>
        discounted is not null && Residuals.DescribeOutliers(discounted, topology) is { } outliers
            ? $"Discounted {outliers}. The NMSEs still count them."
            : null;

    public static string? AboutOpenWeights(FilterModel model, WeightInterval[] intervals)
    {
        string[] open =
        [
            .. Enumerable
                .Range(0, intervals.Length)
                .Where(edge => intervals[edge].IsDetermined == false)
                .Select(model.NameOf),
        ];
        return open.Length == 0
            ? null
            : $"The data does not determine {Plural.Of(open.Length, "weight")}: {Plural.FirstFew(open)}.";
    }

    /// <summary>The error falls with the root of the samples. A doubtful model has a warning of its own.</summary>
    public static string? AboutLooseWeights(Checks checks, int samples)
    {
        const double Loose = 0.1;
        if (
            checks
            is not {
                Uncertainty.ExpectedError: > Loose and var error,
                Judgement.Verdict.Kind: not VerdictKind.Doubtful
            }
        )
        {
            return null;
        }

        double needed = samples * Math.Pow(error / Loose, 2);
        double digit = Math.Pow(10, Math.Floor(Math.Log10(needed)) - 1);
        return $"The weights are loose: expect them to be off by about {100 * error:0}%. "
            + $"About {Math.Ceiling(needed / digit) * digit:N0} samples in place of {samples:N0} "
            + "would bring that under 10%.";
    }

    /// <summary>On a small graph the mirrors have raced as starts, and are in the error to expect.</summary>
    public static string? AboutMirrors(ShiftSpace space, Findings found)
    {
        const double LeastNmse = 1e-6;
        bool mayHide =
            space is { Shape.IsSymmetric: true, Topology.Count: > Mirrors.MostNodes }
            && found
                is {
                    Model.Powers: { Order: > 1, Lags: 1 },
                    Checks.Uncertainty.ExpectedError: not null,
                    Scores.Training.Model: > LeastNmse
                };
        return
            mayHide
            && Mirrors.Ambiguous(space, found.Model.Weights.Values, found.Model.Powers.Taps()).ToArray()
                is [_, ..] nodes
            ? $"Near {Plural.FirstFew([.. nodes.Select(node => $"'{space.Topology.Name(node)}'")])}, quite "
                + "other weights may fit almost as well, since the filter "
                + "gives two graph frequencies one response. The intervals and the stated error leave that "
                + "out. More samples or less noise would tell them apart."
            : null;
    }

    public static IEnumerable<string> AboutWeights(ShiftSpace space, SearchRecord fit, bool areMutedExplained)
    {
        Ending best = fit.Starts[fit.Best];
        if (WhyUndetermined(space, fit, best.Filter, areMutedExplained) is { } reason)
        {
            yield return reason;
        }

        if (best.Stop is StopReason.MaxBytes or StopReason.MaxTime)
        {
            yield return best.Filter.Coefficients.All(tap => tap == 0)
                ? "The budget was spent before there was any estimate. The model has unit weights, and taps of 0."
                : "The run ended at its budget, so the model may not have converged.";
        }

        if (best.Stop == StopReason.MaxIterations)
        {
            yield return $"The best start ran out of its {best.Steps} iterations before it converged.";
        }
    }

    /// <summary>A series is smooth if its last value explains most of the next.</summary>
    public static Verdict WithAdviceOnDynamics(Verdict verdict, FitPlan plan, Scores training) =>
        verdict.Kind == VerdictKind.Doubtful
        && plan.Data.Kind.IsSeries
        && plan.Options.Dynamics is null
        && training.RepeatLast < 0.2
            ? verdict with
            {
                Advice =
                    $"{verdict.Advice} The series is smooth. If it is of heat or of masses on springs, fit it with "
                    + "--dynamics and --boundary alone.",
            }
            : verdict;

    public static bool BeatsLastValue(Scores scores) => scores.Model < scores.RepeatLast;

    public static string? AboutLastValue(Scores scores, string samples) =>
        BeatsLastValue(scores)
            ? null
            : $"The model does not beat repeating the last value on the {samples} samples: "
                + $"NMSE {scores.Model:G4} against {scores.RepeatLast:G4}.";

    /// <summary>An exact fit is not beaten, even if the true weights are all alike.</summary>
    public static string? AboutUnitWeights(Scores scores, string samples) =>
        scores.Model < Math.Max(scores.UnitWeights * (1 - 1e-9), Descent.ExactLevel(order: 1))
            ? null
            : $"The model does not beat the filter on unit weights on the {samples} samples: "
                + $"NMSE {scores.Model:G4} against {scores.UnitWeights:G4}.";

    /// <summary>A node's longest run of missing values in words, or null if it is short.</summary>
    private static string? Outage(string name, double[] values)
    {
        (int Length, int End) longest = default;
        for (int t = 0, run = 0; t < values.Length; t++)
        {
            run = double.IsNaN(values[t]) ? run + 1 : 0;
            longest = run > longest.Length ? (run, t + 1) : longest;
        }

        return longest switch
        {
            _ when longest.Length == values.Length => $"'{name}' has no values",
            _ when longest.Length < Math.Max(LeastOutage, LeastShareOfOutage * values.Length) => null,
            _ when longest.Length == longest.End => $"'{name}' starts at row {longest.End + 1}",
            _ => $"'{name}' lacks rows {longest.End - longest.Length + 1} to {longest.End}",
        };
    }

    private static string? WhyUndetermined(ShiftSpace space, SearchRecord fit, Filter filter, bool areMutedExplained)
    {
        long equations = fit.Outputs;
        const string Undetermined = "The weights are not determined:";
        long nodes = space.Topology.Count;
        long unknowns = space.Count + filter.Order;
        if (equations < unknowns)
        {
            return $"{Undetermined} there are {equations} equations for {unknowns} unknowns. Give more samples.";
        }

        double negligible = 1e-10 * Math.Abs(filter.Coefficients[0]);
        if (filter.ByLag.SelectMany(lag => lag.Skip(1)).All(coefficient => Math.Abs(coefficient) <= negligible))
        {
            return $"{Undetermined} the outputs do not depend on the neighbours' inputs.";
        }

        double[] energy = fit.InputEnergy.Values;
        int unexcited = space.Edges.Count(p => energy[space.Source[p]] + energy[space.Target[p]] == 0);
        if (unexcited > 0 && !areMutedExplained)
        {
            return $"The weights of {unexcited} edges are poorly determined: "
                + "at both of their ends, the input is zero or constant, or no output is left.";
        }

        bool isComplete = 2L * space.Topology.Graph.Edges.Count == nodes * (nodes - 1);
        if (space.IsSigned && filter.Order > 1 && isComplete)
        {
            return $"{Undetermined} on a complete graph with a free diagonal, other functions of S fit equally well.";
        }

        return null;
    }
}
