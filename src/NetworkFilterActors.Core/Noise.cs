namespace NetworkFilterActors;

/// <summary>Which signals are noisy.</summary>
public enum NoisySignals
{
    /// <summary>Only Y. For y = h(S) x, this is least squares.</summary>
    Outputs,

    /// <summary>X too. Each node's squared residual is divided by the variance that both noises give it.</summary>
    Both,
}

/// <summary>Whether the nodes may have different levels of noise.</summary>
public enum NodeNoiseMode
{
    /// <summary>Where the levels clearly differ, each node's squared residual is divided by its own variance.</summary>
    Auto,

    /// <summary>All the nodes count alike, unless the inputs are noisy too.</summary>
    Equal,
}

/// <summary>A known standard deviation of the noise in X or in Y.</summary>
public sealed class Deviation
{
    private readonly IReadOnlyList<double> _values;
    private readonly bool _isByNode;
    private readonly bool _isShare;

    private Deviation(IReadOnlyList<double> values, bool isByNode, bool isShare)
    {
        _values = values;
        _isByNode = isByNode;
        _isShare = isShare;
    }

    internal bool IsZero => _values.All(value => value == 0);

    /// <summary>The same at every node.</summary>
    /// <param name="deviation">In the signal's units.</param>
    public static Deviation Of(double deviation) => new([deviation], isByNode: false, isShare: false);

    /// <summary>A share of each node's root mean square, as a meter's class gives it.</summary>
    /// <param name="share">Such as 0.01.</param>
    public static Deviation ShareOfSize(double share) => new([share], isByNode: false, isShare: true);

    /// <summary>One for each node.</summary>
    /// <param name="deviations">In the order of <see cref="Graph.Nodes"/>.</param>
    public static Deviation ByNode(IReadOnlyList<double> deviations) => new(deviations, isByNode: true, isShare: false);

    internal double VarianceAt(int node, double[] values)
    {
        double size = _isShare ? values.Where(double.IsFinite).DefaultIfEmpty().Average(value => value * value) : 1;
        return size * Math.Pow(_values[_isByNode ? node : 0], 2);
    }

    internal void Validate(string name, int? nodes)
    {
        bool IsUsable(double value) => value is >= 0 and <= Limits.Magnitude;
        InputException.Require(
            _values.All(IsUsable),
            name,
            _values.FirstOrDefault(value => !IsUsable(value)),
            "a deviation of at least 0"
        );
        InputException.Require(
            !_isByNode || (nodes ?? _values.Count) == _values.Count,
            name,
            $"{_values.Count} numbers",
            $"one for each node ({nodes})"
        );
    }
}

/// <summary>
/// The noise that a fit found or was given, as the root mean square over the nodes, in the signals' units.
/// </summary>
/// <param name="X">In the inputs; 0 if they were taken as exact.</param>
/// <param name="Y">In the outputs. It includes whatever else the model does not explain.</param>
public sealed record NoiseLevels(double X, double Y);
