using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Prediction;

namespace NetworkFilterActors;

/// <summary>How the shift S is built from the edge weights.</summary>
public enum ShiftFamily
{
    /// <summary>S is the weighted adjacency matrix, with weights of at least 0.</summary>
    Adjacency,

    /// <summary>S is the combinatorial Laplacian, with weights of at least 0.</summary>
    Laplacian,

    /// <summary>S has signed weights on the support and a free diagonal.</summary>
    Symmetric,

    /// <summary>S has a signed weight for each direction of an edge, and a free diagonal.</summary>
    Directed,
}

/// <summary>A graph filter: y = offsets + sum of taps[k] S^k (x - offsets), and the wider models around it.</summary>
/// <param name="Graph">The support.</param>
/// <param name="Shift">How S is built from the weights.</param>
/// <param name="Weights">One weight per entry of <see cref="Edges"/>.</param>
/// <param name="Taps">The taps h0 to hK.</param>
public sealed record FilterModel(
    Graph Graph,
    ShiftFamily Shift,
    IReadOnlyList<double> Weights,
    IReadOnlyList<double> Taps
)
{
    /// <summary>One number per node, added to the diagonal of S.</summary>
    public IReadOnlyList<double>? Diagonal { get; init; }

    /// <summary>One number per node: the training means of a series.</summary>
    public IReadOnlyList<double>? Offsets { get; init; }

    /// <summary>
    /// What the weights belong to: <see cref="Graph.Edges"/>, or for a directed shift <see cref="Graph.Arcs"/>, whose
    /// weights are S[target, source].
    /// </summary>
    public IReadOnlyList<(int Source, int Target)> Edges => Graph.LinksOf(Shift);

    /// <summary>The filter order K.</summary>
    public int Order => Taps.Count - 1;

    /// <summary>
    /// The taps of each earlier row of inputs, the latest first. Each list is as long as <see cref="Taps"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> EarlierTaps { get; init; } = [];

    /// <summary>The filter gives the inputs from the outputs: x = h(S) y.</summary>
    public bool IsInverse { get; init; }

    /// <summary>One number per node, added to its output.</summary>
    public IReadOnlyList<double>? Bias { get; init; }

    /// <summary>One number per node, which divides its input and multiplies its output.</summary>
    public IReadOnlyList<double>? Scales { get; init; }

    /// <summary>
    /// The cycles of a series. Like the offsets, they are taken from the inputs and added to the outputs.
    /// </summary>
    public IReadOnlyList<Season> Seasons { get; init; } = [];

    /// <summary>The trend of a series. It too is taken from the inputs and added to the outputs.</summary>
    public Trend? Trend { get; init; }

    /// <summary>What the quantiles of a series' forecasts come from.</summary>
    public ForecastErrors? Errors { get; init; }

    /// <summary>
    /// The outside inputs of a series. To apply such a model, give their values to <see cref="DrivenBy"/>.
    /// </summary>
    public IReadOnlyList<DriveEffect> Drives { get; init; } = [];

    /// <summary>Null unless it is a physical network.</summary>
    public Dynamics? Dynamics { get; init; }

    /// <summary>
    /// The positions of the nodes that have no equation. A series takes their later values from its input, or else
    /// holds their last. Other models predict NaN for them.
    /// </summary>
    public IReadOnlyList<int> Boundary { get; init; } = [];

    /// <summary>
    /// The values of <see cref="Drives"/>, and how many rows after the first training row they begin.
    /// </summary>
    private (IReadOnlyList<Drive> Drives, long FirstRow) DriveValues { get; init; } = ([], 0);

    /// <summary>When the rows of a series with seasons or a trend are, if its file told.</summary>
    public SeriesClock? Clock { get; init; }

    /// <summary>How many rows of inputs each output depends on.</summary>
    public int Lags => EarlierTaps.Count + 1;

    /// <summary>Whether it is the paper's model.</summary>
    internal bool IsPlain =>
        this
            is {
                Shift: not ShiftFamily.Directed,
                Lags: 1,
                IsInverse: false,
                Bias: null,
                Scales: null,
                Seasons: [],
                Trend: null,
                Drives: [],
                Boundary: [],
                Dynamics: null,
                Errors: null
            };

    /// <summary>How many rows a forecast looks back. Those of a physical network show its speeds.</summary>
    internal int Memory => Dynamics is null ? Lags : 4 * Dynamics.Window + 20;

    /// <summary>A watch takes one smoothed sample of a physical network in so many rows.</summary>
    internal int RowsPerSample => Dynamics is null ? 1 : Smoothing.Spacing(Dynamics.Window);

    /// <summary>Whether it must know where in time a row is.</summary>
    internal bool FollowsTime => Seasons.Count > 0 || Trend is not null;

    internal ShiftShape Shape => ShiftShape.Of(Shift);

    internal IEnumerable<WeightedEdge> WeightedEdges =>
        Edges.Zip(Weights, (edge, weight) => new WeightedEdge(edge.Source, edge.Target, weight));

    /// <summary>Applies the filter. A missing input makes the outputs within K hops of it NaN.</summary>
    /// <param name="x">The inputs, as <c>x[node][sample]</c>.</param>
    /// <returns>The outputs, in the same layout and units.</returns>
    public double[][] Predict(double[][] x) => new Predictor(this, x, firstRow: 0).Steps(knowsBoundary: true).First();

    /// <summary>Row t of the result is the forecast for row t + horizon, from the rows up to t only.</summary>
    /// <param name="series">The values in time order, as <c>series[node][time]</c>.</param>
    /// <param name="horizon">How many rows ahead.</param>
    /// <param name="quantile">The quantile to give in place of the mean.</param>
    /// <param name="firstRow">How many rows after the first training row the series begins.</param>
    /// <exception cref="InputException">The model is not that of a series, or knows no quantiles.</exception>
    public double[][] Forecast(double[][] series, int horizon = 1, double? quantile = null, long firstRow = 0)
    {
        RequireSeries("forecast");
        InputException.RequireWithin("horizon", horizon, 1, Limits.Horizon);
        double[][] means = new Predictor(this, series, firstRow).Steps(knowsBoundary: true).ElementAt(horizon - 1);
        return quantile is null ? means : new Quantiles(this, series, firstRow).Of(means, horizon, quantile.Value);
    }

    /// <summary>A copy of a series in which each missing value is its forecast from the step before.</summary>
    /// <param name="series">
    /// The values in time order, as <c>series[node][time]</c>. Before the first, all are at their means.
    /// </param>
    /// <exception cref="InputException">The model is not that of a series.</exception>
    public double[][] FillGaps(double[][] series) => FillGaps(series, firstRow: 0);

    /// <summary>
    /// This model under some values of its drives. A step for which a value is missing is forecast as NaN.
    /// </summary>
    /// <param name="drives">
    /// Paired with <see cref="Drives"/> by name if they have those names, and else in order.
    /// </param>
    /// <param name="firstRow">As in <see cref="Forecast"/>, for the drives' first row.</param>
    /// <exception cref="InputException">The drives do not match the model's.</exception>
    public FilterModel DrivenBy(IReadOnlyList<Drive> drives, long firstRow = 0)
    {
        IReadOnlyList<Drive> paired = InOrderOfDrives(drives, drive => drive.Name);
        drives.ToList().ForEach(drive => drive.Require(Graph.Nodes.Count, rows: 1, "it is empty"));
        return this with { DriveValues = (paired, firstRow) };
    }

    internal IReadOnlyList<T> InOrderOfDrives<T>(IReadOnlyList<T> drives, Func<T, string> nameOf)
    {
        if (drives.Count != Drives.Count)
        {
            string names = Drives.Count == 0 ? "" : $" ({string.Join(", ", Drives.Select(drive => drive.Name))})";
            throw new InputException(
                $"The model has {Plural.Of(Drives.Count, "drive")}{names}, and was given {drives.Count}. "
                    + "Give --drive once for each, or call DrivenBy."
            );
        }

        T[] named = [.. Drives.SelectMany(own => drives.Where(drive => nameOf(drive) == own.Name).Take(1))];
        return named.Length == drives.Count ? named : drives;
    }

    internal double[][] FillGaps(double[][] series, long firstRow)
    {
        RequireSeries("fill gaps");
        return Predictor.FillGaps(this, series, firstRow);
    }

    /// <summary>This model, unless it lacks the values of its drives.</summary>
    internal FilterModel WithOutsideInputs() => DriveValues.Drives.Count == Drives.Count ? this : DrivenBy([]);

    /// <summary>A drive's value at a node, so many rows after the first training row; NaN where it has none.</summary>
    internal double OutsideInput(int index, int node, long row) =>
        DriveValues.Drives[index].At(node) is var values
        && row - DriveValues.FirstRow is >= 0 and var t
        && t < values.Length
            ? values[t]
            : double.NaN;

    internal string NameOf(int edge)
    {
        string joint = Shape.Joint;
        return $"'{Graph.Nodes[Edges[edge].Source]}'{joint}'{Graph.Nodes[Edges[edge].Target]}'";
    }

    internal double ShiftEntry(int edge) => Shift == ShiftFamily.Laplacian ? -Weights[edge] : Weights[edge];

    /// <summary>The slots of S.</summary>
    internal double[] Slots(Topology topology)
    {
        var space = new ShiftSpace(topology, Shape.OfEntries);
        double[] diagonal = ShiftDiagonal();
        double Entry(int p) =>
            space.IsEdge(p) ? ShiftEntry(space.ModelEdge(p)) : diagonal[topology.GraphIndex[space.Source[p]]];
        return space.Spread(space.Map(Entry));
    }

    internal double[] ShiftDiagonal()
    {
        double[] diagonal = Diagonal is null ? new double[Graph.Nodes.Count] : [.. Diagonal];
        for (int edge = 0; Shift == ShiftFamily.Laplacian && edge < Weights.Count; edge++)
        {
            diagonal[Graph.Edges[edge].Source] += Weights[edge];
            diagonal[Graph.Edges[edge].Target] += Weights[edge];
        }

        return diagonal;
    }

    private void RequireSeries(string deed)
    {
        if (Offsets is null)
        {
            throw new InputException($"Only the model of a series can {deed}, and this one maps inputs to outputs.");
        }
    }
}
