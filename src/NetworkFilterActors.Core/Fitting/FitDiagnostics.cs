using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solvers;

namespace NetworkFilterActors.Fitting;

/// <summary>The warnings that a user needs in order to trust, or distrust, a model.</summary>
internal static class FitDiagnostics
{
    public static IEnumerable<string> AboutData(Dataset data)
    {
        if (data.DroppedSamples > 0 || data.MissingOutputs > 0)
        {
            yield return $"Missing values: dropped {Plural.Of(data.DroppedSamples, "sample")} with a missing input, "
                + $"and left {Plural.Of(data.MissingOutputs, "missing output")} out of the cost.";
        }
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

    public static IEnumerable<string> AboutWeights(Objective objective, Descent best)
    {
        ShiftSpace space = objective.Space;
        long equations = (long)space.Topology.Count * objective.Window.Count;
        long unknowns = space.Count + objective.Order;
        double[] coefficients = best.Point.Filter.Coefficients;
        double[] energy = objective.Window.InputEnergy;
        int unexcited = Enumerable
            .Range(0, space.Count)
            .Count(p => space.IsEdge(p) && energy[space.Low[p]] + energy[space.High[p]] == 0);
        if (equations < unknowns)
        {
            yield return $"The weights are not determined: there are {equations} equations for {unknowns} unknowns. "
                + "Give more samples.";
        }
        else if (coefficients.Skip(1).All(coefficient => Math.Abs(coefficient) <= 1e-10 * Math.Abs(coefficients[0])))
        {
            yield return "The weights are not determined: the outputs do not depend on the neighbours' inputs.";
        }
        else if (unexcited > 0)
        {
            yield return $"The weights of {unexcited} edges are poorly determined: "
                + "the input is zero or constant at both of their ends.";
        }
        else if (
            space.IsSigned
            && objective.Order > 1
            && 2L * space.Topology.Graph.Edges.Count == space.Topology.Count * (space.Topology.Count - 1L)
        )
        {
            yield return "The weights are not determined: "
                + "on a complete graph with a free diagonal, other functions of S fit equally well.";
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
}
