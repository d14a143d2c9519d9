namespace NetworkFilterActors.Reports;

/// <summary>What a run would have given, had it stopped at each row of its trace.</summary>
internal static class Curve
{
    /// <summary>
    /// A coordinator would give the best of its starts so far. Nodes without one have only their latest estimate.
    /// </summary>
    public static IterationRecord[] Of(FitMethod method, IReadOnlyList<IterationRecord> trace)
    {
        IterationRecord[] curve = [.. trace];
        for (int i = 1; i < curve.Length && method is FitMethod.Newton or FitMethod.Paper; i++)
        {
            IterationRecord best = curve[i - 1];
            curve[i] =
                best.Nmse < curve[i].Nmse
                    ? curve[i] with
                    {
                        Nmse = best.Nmse,
                        WeightError = best.WeightError,
                    }
                    : curve[i];
        }

        return curve;
    }

    /// <summary>The checks and the scores come after the last iteration, and cost too.</summary>
    public static IterationRecord[] ToTheEnd(IterationRecord[] curve, RunSummary? run) =>
        curve is [.., var last] && run is not null
            ?
            [
                .. curve,
                last with
                {
                    Bytes = run.Traffic.Bytes,
                    Round = Math.Max(last.Round ?? 0, run.Traffic.Rounds),
                    Seconds = Math.Max(last.Seconds ?? 0, run.VirtualSeconds ?? run.Seconds),
                    Joules = run.Traffic.Joules,
                },
            ]
            : curve;
}
