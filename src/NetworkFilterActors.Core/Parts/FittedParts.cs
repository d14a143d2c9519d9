namespace NetworkFilterActors.Parts;

/// <summary>
/// A finished model's parts, at all its nodes or at one. Signals are by node and then by row, and rows count from the
/// first training row.
/// </summary>
internal sealed class FittedParts(FittedPart[] all)
{
    public FittedPart[] All => all;

    public static FittedParts Of(FilterModel model) => new([.. Part.Kinds.SelectMany(kind => kind.StoredIn(model))]);

    /// <summary>One node's share, in which it is node 0.</summary>
    public FittedParts At(int node) =>
        new(Array.ConvertAll(all, fitted => fitted with { Numbers = [fitted.Numbers[node]] }));

    public double UnitAt(int node) =>
        all.Aggregate(1.0, (unit, fitted) => unit * fitted.Part.UnitOf(fitted.Numbers[node]));

    /// <summary>The usual levels, so many steps after each row of some signals.</summary>
    public double[][] Levels(double[][] signals, long firstRow, int step)
    {
        double[][] levels = Array.ConvertAll(signals, node => new double[node.Length]);
        Array.ForEach(all, fitted => fitted.Part.AddLevels(fitted.Numbers, levels, firstRow, step));
        return levels;
    }

    /// <summary>Measurements as the filter takes them.</summary>
    public double[][] Remove(double[][] signals, long firstRow) =>
        Combined(signals, firstRow, step: 0, (value, level, unit) => (value - level) / unit);

    /// <summary>The other way round, for outputs that are so many steps after their rows.</summary>
    public double[][] Restore(double[][] outputs, long firstRow, int step) =>
        Combined(outputs, firstRow, step, (value, level, unit) => value * unit + level);

    /// <summary>Adds what the parts give to a node's outputs beside the filter.</summary>
    public void AddEffects(int node, double[] outputs, OutsideInput outside) =>
        Array.ForEach(all, fitted => fitted.Part.AddEffects(fitted.Numbers[node], UnitAt(node), outputs, outside));

    private double[][] Combined(
        double[][] signals,
        long firstRow,
        int step,
        Func<double, double, double, double> combine
    )
    {
        double[][] combined = all is [] ? signals : Levels(signals, firstRow, step);
        for (int node = 0; all is not [] && node < signals.Length; node++)
        {
            double unit = UnitAt(node);
            for (int t = 0; t < signals[node].Length; t++)
            {
                combined[node][t] = combine(signals[node][t], combined[node][t], unit);
            }
        }

        return combined;
    }
}
