namespace NetworkFilterActors.Watching;

/// <summary>The mean of some squares over the last few hundred rows, which no outlier moves far.</summary>
internal sealed class RunningScale
{
    private const int Memory = 400;
    private const double MostRatio = 16;

    /// <summary>The median of a squared standard Gaussian.</summary>
    private const double MedianSquare = 0.455;

    /// <summary>It begins at the median of so many.</summary>
    private const int FirstRows = 7;

    private double[] _first = [];

    public double Value { get; private set; }

    public long Count { get; private set; }

    public bool IsKnown => Count >= FirstRows;

    /// <summary>It begins at a value, as if that came from so many rows.</summary>
    public static RunningScale At(double value, int rows) => new() { Value = value, Count = rows };

    public void Add(double square)
    {
        if (!double.IsFinite(square))
        {
            return;
        }

        if (++Count > FirstRows)
        {
            Value += ((Value > 0 ? Math.Min(square, MostRatio * Value) : square) - Value) / Math.Min(Count, Memory);
            return;
        }

        _first = [.. _first.Append(square).Order()];
        if (IsKnown)
        {
            (Value, _first) = (_first[FirstRows / 2] / MedianSquare, []);
        }
    }

    public void Keep(Tape tape)
    {
        Value = tape.Number(Value);
        Count = tape.Whole(Count);
        _first = tape.List(_first);
    }
}
