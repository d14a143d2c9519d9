namespace NetworkFilterActors.Watching;

/// <summary>What a watching node is set up with: its own part of the model, and the watch's settings.</summary>
internal sealed class NodeShare
{
    /// <summary>The node's number, which is its own in the network.</summary>
    public long Id { get; set; }

    public double[] NeighbourIds { get; set; } = [];

    public ShiftFamily Family { get; set; }

    public bool IsInverse { get; set; }

    public bool IsSeries { get; set; }

    /// <summary>The node has no equation, and so no residuals.</summary>
    public bool IsBoundary { get; set; }

    public int Order { get; set; }

    /// <summary>h0 to hK of the latest row, then of each earlier one.</summary>
    public double[] Taps { get; set; } = [];

    /// <summary>For each neighbour, the weight with which it acts on this node.</summary>
    public double[] Inward { get; set; } = [];

    /// <summary>Likewise, this node on it.</summary>
    public double[] Outward { get; set; } = [];

    /// <summary>For each neighbour, the mean size of the weights at whichever end has the stronger ones.</summary>
    public double[] UsualWeights { get; set; } = [];

    /// <summary>The positions of the neighbours whose inward weights this node watches.</summary>
    public double[] Owned { get; set; } = [];

    /// <summary>The part of the diagonal of S that no weight gives.</summary>
    public double Diagonal { get; set; }

    /// <summary>The log-likelihood ratio at which a change is claimed.</summary>
    public double Threshold { get; set; }

    public long CalibrationRows { get; set; }

    /// <summary>The rows up to the first survey, and a few. What begins in them was there from the start.</summary>
    public long FirstRows => CalibrationRows / 5 + 6;

    public int Lags => Taps.Length / (Order + 1);

    public void Keep(Tape tape)
    {
        Id = tape.Whole(Id);
        NeighbourIds = tape.List(NeighbourIds);
        Family = (ShiftFamily)tape.Whole((long)Family);
        IsInverse = tape.Flag(IsInverse);
        IsSeries = tape.Flag(IsSeries);
        IsBoundary = tape.Flag(IsBoundary);
        Order = (int)tape.Whole(Order);
        Taps = tape.List(Taps);
        Inward = tape.List(Inward);
        Outward = tape.List(Outward);
        UsualWeights = tape.List(UsualWeights);
        Owned = tape.List(Owned);
        Diagonal = tape.Number(Diagonal);
        Threshold = tape.Number(Threshold);
        CalibrationRows = tape.Whole(CalibrationRows);
    }

    /// <summary>The entry of S that a weight gives.</summary>
    public double Entry(double weight) => Family == ShiftFamily.Laplacian ? -weight : weight;

    public double WholeDiagonal() => Family == ShiftFamily.Laplacian ? Diagonal + Inward.Sum() : Diagonal;
}
