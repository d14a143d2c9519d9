namespace NetworkFilterActors.Parts;

/// <summary>A series' usual level at each node. The loader takes it out, so no fit has to ask for it.</summary>
internal sealed record MeanPart : Part
{
    public override Demand Demand => new("--series", Needs.Series);

    public override IEnumerable<FittedPart> StoredIn(FilterModel model) => WithOneNumber(model.Offsets);

    public override void AddLevels(double[][] numbers, double[][] levels, long firstRow, int step)
    {
        for (int node = 0; node < levels.Length; node++)
        {
            Array.Fill(levels[node], numbers[node][0]);
        }
    }
}
