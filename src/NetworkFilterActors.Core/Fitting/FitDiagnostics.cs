using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solvers;

namespace NetworkFilterActors.Fitting;

/// <summary>The warnings that a user needs in order to trust, or distrust, a model.</summary>
internal static class FitDiagnostics
{
    private const int MostNamed = 5;

    public static IEnumerable<string> AboutData(Problem problem, Dataset data, Topology topology)
    {
        if (data.DroppedSamples + data.MissingOutputs + data.SpoiltOutputs == 0)
        {
            yield break;
        }

        string spoilt =
            data.SpoiltOutputs == 0
                ? ""
                : $" So are {data.SpoiltOutputs} outputs within {Plural.Of(data.HighestOrder, "hop")} of a "
                    + "missing input.";
        yield return $"Missing values: dropped {Plural.Of(data.DroppedSamples, "sample")} with a missing input, "
            + $"and left {Plural.Of(data.MissingOutputs, "missing output")} out of the cost.{spoilt} "
            + $"{WorstNodes(problem)}";

        string[] unseen =
        [
            .. Enumerable
                .Range(0, topology.Count)
                .Where(node => data.OutputsOf(node) == 0)
                .Select(node => $"'{topology.Name(node)}'"),
        ];
        if (unseen.Length > 0)
        {
            yield return $"No output is left at {Plural.Of(unseen.Length, "node")} ({FirstFew(unseen)}), "
                + "so the weights among them are poorly determined or not at all.";
        }
    }

    /// <summary>A sentence on the nodes that lack the most values.</summary>
    public static string WorstNodes(Problem problem)
    {
        int Missing(int node) =>
            problem.X[node].Count(double.IsNaN) + (problem.IsSeries ? 0 : problem.Y[node].Count(double.IsNaN));
        int values = problem.X[0].Length * (problem.IsSeries ? 1 : 2);
        string[] worst =
        [
            .. problem
                .Graph.Nodes.Select((name, node) => (Name: name, Count: Missing(node)))
                .Where(node => node.Count > 0)
                .OrderByDescending(node => node.Count)
                .Select(node => $"'{node.Name}' ({(node.Count == values ? "all" : node.Count)})"),
        ];
        return $"The most gaps are at {FirstFew(worst)}.";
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

    public static IEnumerable<string> AboutWeights(ShiftSpace space, SampleWindow window, long equations, Descent best)
    {
        if (WhyUndetermined(space, window, equations, best.Point.Filter) is { } reason)
        {
            yield return reason;
        }

        if (best.Stop == StopReason.MaxIterations)
        {
            yield return $"The best start ran out of its {best.Steps} iterations before it converged.";
        }
    }

    public static IEnumerable<string> AboutScores(Scores training, Scores? holdout)
    {
        (Scores scores, string samples) = holdout is null ? (training, "training") : (holdout, "held-out");
        if (!(scores.Model < scores.RepeatLast))
        {
            yield return $"The model does not beat repeating the last value on the {samples} samples: "
                + $"NMSE {scores.Model:G4} against {scores.RepeatLast:G4}.";
        }

        if (!(scores.Model < scores.UnitWeights * (1 - 1e-9)))
        {
            yield return $"The model does not beat the filter on unit weights on the {samples} samples: "
                + $"NMSE {scores.Model:G4} against {scores.UnitWeights:G4}.";
        }
    }

    private static string FirstFew(string[] items) =>
        string.Join(", ", items.Take(MostNamed))
        + (items.Length > MostNamed ? $" and {items.Length - MostNamed} more" : "");

    private static string? WhyUndetermined(ShiftSpace space, SampleWindow window, long equations, Filter filter)
    {
        const string Undetermined = "The weights are not determined:";
        long nodes = space.Topology.Count;
        long unknowns = space.Count + filter.Order;
        if (equations < unknowns)
        {
            return $"{Undetermined} there are {equations} equations for {unknowns} unknowns. Give more samples.";
        }

        double negligible = 1e-10 * Math.Abs(filter.Coefficients[0]);
        if (filter.Coefficients.Skip(1).All(coefficient => Math.Abs(coefficient) <= negligible))
        {
            return $"{Undetermined} the outputs do not depend on the neighbours' inputs.";
        }

        double[] energy = window.InputEnergy;
        int unexcited = space.Edges.Count(p => energy[space.Low[p]] + energy[space.High[p]] == 0);
        if (unexcited > 0)
        {
            return $"The weights of {unexcited} edges are poorly determined: "
                + "the input is zero or constant at both of their ends.";
        }

        bool isComplete = 2L * space.Topology.Graph.Edges.Count == nodes * (nodes - 1);
        if (space.IsSigned && filter.Order > 1 && isComplete)
        {
            return $"{Undetermined} on a complete graph with a free diagonal, other functions of S fit equally well.";
        }

        return null;
    }
}
