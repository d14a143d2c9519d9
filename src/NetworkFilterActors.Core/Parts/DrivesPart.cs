using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// Outside inputs of a series. They and a constant are each node's own terms, and its numbers are their gains.
/// </summary>
internal sealed record DrivesPart : Part
{
    public override Demand Demand => new("--drive", Needs.Coordinator);

    public override Restriction Restriction =>
        new("--drive", Needs.OwnTime, "Give the cycle, or the time, as one more drive.");

    public override PartTraits Traits => PartTraits.HasOwnTerms;

    public override Part? AskedBy(FitOptions options, DataKind? data) =>
        data is { HasOutsideInputs: true } ? this : null;

    /// <summary>The constant's gain is a bias. A lost node has no gains.</summary>
    public override FilterModel Store(FilterModel model, LearntPart learnt)
    {
        double[] Gains(int term) => Array.ConvertAll(learnt.Gains, node => node.ElementAtOrDefault(term));
        IReadOnlyList<Drive> drives = learnt.Problem.Drives;
        DriveEffect[] effects = [.. drives.Select((drive, index) => new DriveEffect(drive.Name, Gains(index + 1)))];
        double[] constants = [.. Gains(0).Select((constant, node) => constant + (model.Bias?[node] ?? 0))];
        return (model with { Bias = constants, Drives = effects }).DrivenBy(drives);
    }

    public override IEnumerable<FittedPart> StoredIn(FilterModel model)
    {
        double[] GainsAt(string _, int node) => [.. model.Drives.Select(drive => drive.Gains[node])];
        return model.Drives is [] ? [] : [new(this, [.. model.Graph.Nodes.Select(GainsAt)])];
    }

    /// <summary>A drive without a gain is not read, so its gaps do no harm.</summary>
    public override void AddEffects(double[] numbers, double unit, double[] outputs, OutsideInput outside)
    {
        for (int drive = 0; drive < numbers.Length; drive++)
        {
            for (int t = 0; numbers[drive] != 0 && t < outputs.Length; t++)
            {
                outputs[t] += numbers[drive] / unit * outside(drive, t);
            }
        }
    }
}
