using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors;

/// <summary>A support with signals on its nodes. Signals are nodes by samples, and NaN marks a missing value.</summary>
/// <remarks>The arrays are not copied: leave them unchanged while a fit runs.</remarks>
public sealed class Problem
{
    internal Problem(Graph graph, IReadOnlyList<double[]> x, IReadOnlyList<double[]> y, bool isSeries)
    {
        if (graph.Edges.Count == 0)
        {
            throw new InputException("The graph has no edges, so there are no weights to find.");
        }

        Check(graph, x, isSeries ? "the series" : "X");
        if (!isSeries)
        {
            Check(graph, y, "Y");
        }

        if (x[0].Length != y[0].Length)
        {
            throw new InputException(
                $"X has {x[0].Length} samples and Y has {y[0].Length}. Give one output sample for each input sample."
            );
        }

        Graph = graph;
        Inputs = x;
        Outputs = y;
        Rows = x[0].Length;
        IsSeries = isSeries;
    }

    /// <summary>The support.</summary>
    public Graph Graph { get; }

    /// <summary>Whether each sample's output is the next sample of one series.</summary>
    public bool IsSeries { get; }

    /// <summary>The signals by node. They may be on disk, and read anew each time.</summary>
    internal IReadOnlyList<double[]> Inputs { get; }

    internal IReadOnlyList<double[]> Outputs { get; }

    internal int Rows { get; }

    internal IReadOnlyList<Drive> Drives { get; private init; } = [];

    internal DataKind Kind => new(IsSeries, HasOutsideInputs: Drives.Count > 0);

    /// <summary>For the observer alone. No node and no coordinator is told.</summary>
    internal TrueWeights? Truth { get; private init; }

    /// <summary>All the inputs at once, for what cannot go node by node.</summary>
    internal double[][] X => Inputs.Held();

    internal double[][] Y => Outputs.Held();

    /// <summary>Input and output pairs: <c>x[node][sample]</c> maps to <c>y[node][sample]</c>.</summary>
    /// <param name="graph">The support.</param>
    /// <param name="x">The inputs.</param>
    /// <param name="y">The outputs.</param>
    public static Problem FromPairs(Graph graph, double[][] x, double[][] y) => new(graph, x, y, isSeries: false);

    /// <summary>Input and output pairs, with one matrix row per node.</summary>
    /// <param name="graph">The support.</param>
    /// <param name="x">The inputs.</param>
    /// <param name="y">The outputs.</param>
    public static Problem FromPairs(Graph graph, Matrix<double> x, Matrix<double> y) =>
        FromPairs(graph, x.ToRowArrays(), y.ToRowArrays());

    /// <summary>A series: the fit maps x(t) to x(t+1), after removing each node's training mean.</summary>
    /// <param name="graph">The support.</param>
    /// <param name="series">The values, as <c>series[node][time]</c>.</param>
    public static Problem FromSeries(Graph graph, double[][] series) => new(graph, series, series, isSeries: true);

    /// <summary>A series, with one matrix row per node.</summary>
    /// <param name="graph">The support.</param>
    /// <param name="series">The values.</param>
    public static Problem FromSeries(Graph graph, Matrix<double> series) => FromSeries(graph, series.ToRowArrays());

    /// <summary>The same series with one more outside input, for which each node gets a gain.</summary>
    /// <param name="drive">It begins at the series' first row. A forecast also needs its rows after the last.</param>
    /// <exception cref="InputException">This is no series, or the drive does not match it.</exception>
    public Problem With(Drive drive)
    {
        if (!IsSeries)
        {
            throw new InputException("Only a series can have a drive. Give --series in place of --x and --y.");
        }

        if (Drives.Any(other => other.Name == drive.Name))
        {
            throw new InputException($"Two drives are called '{drive.Name}'. Give each once, under a name of its own.");
        }

        drive.Require(Graph.Nodes.Count, Rows - 1, "one for each step of the series");
        return new Problem(Graph, Inputs, Outputs, IsSeries) { Drives = [.. Drives, drive], Truth = Truth };
    }

    /// <summary>
    /// The same problem with known weights, against which the trace measures each iteration. The fit does not see them.
    /// </summary>
    /// <param name="truth">A model on the same graph.</param>
    public Problem WithTruth(FilterModel truth) => With(TrueWeights.Of(truth));

    internal Problem With(TrueWeights truth) =>
        new(Graph, Inputs, Outputs, IsSeries) { Drives = Drives, Truth = truth };

    internal Problem WithOutputs(double[][] outputs) =>
        new(Graph, IsSeries ? outputs : Inputs, outputs, IsSeries) { Drives = Drives, Truth = Truth };

    /// <summary>A forecast needs the drives' future.</summary>
    internal void RequireDrivesFor(int horizon)
    {
        const string Why = "those of the series, and one more for each step after the first that is forecast";
        foreach (Drive drive in Drives)
        {
            drive.Require(Graph.Nodes.Count, Rows - 1 + horizon, Why);
            if (drive.Values.Any(node => node.AsSpan(Rows - 1, horizon).Contains(double.NaN)))
            {
                throw new InputException(
                    $"The drive '{drive.Name}' lacks a value from row {Rows} on, where the forecast needs them all."
                );
            }
        }
    }

    private static void Check(Graph graph, IReadOnlyList<double[]> signals, string name)
    {
        if (signals.Count != graph.Nodes.Count)
        {
            throw new InputException(
                $"The graph has {graph.Nodes.Count} nodes and {name} has {signals.Count}. Give one row per node."
            );
        }

        int samples = signals[0].Length;
        Limits.RequireAtMost(samples, Limits.Samples, "samples");
        foreach ((int node, double[] values) in signals.Index())
        {
            if (values.Length != samples)
            {
                throw new InputException(
                    $"In {name}, node '{graph.Nodes[node]}' has "
                        + $"{values.Length} samples and the first node has {samples}."
                );
            }

            foreach (double value in values)
            {
                if (Math.Abs(value) > Limits.Magnitude)
                {
                    throw new InputException(
                        $"In {name}, node '{graph.Nodes[node]}' has the value {value:G3}, "
                            + $"past the limit of {Limits.Magnitude:G1}. Rescale the signals."
                    );
                }
            }
        }
    }
}
