using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Release 0.1.0 read some files otherwise: it did not sort times, or took a total for a node. Its checkpoint belongs
/// to today's reading only if both give the same first iteration.
/// </summary>
internal static class EarlierRelease
{
    /// <summary>The stored state if the run can go on from it, or else a new one.</summary>
    public static SolverState Check(SolverState stored, RunInputs inputs, Shell shell)
    {
        if (!stored.IsOfFirstRelease || BeginsAlike(stored, inputs, shell.Cancellation))
        {
            return stored;
        }

        if (stored.Trace.Count > 0)
        {
            shell.Screen.Warn(
                "The checkpoint is from a release that read these files otherwise, so the fit begins again"
            );
        }

        return new SolverState();
    }

    private static bool BeginsAlike(SolverState stored, RunInputs inputs, CancellationToken cancellation)
    {
        if (stored.Trace is not [var then, ..])
        {
            return false;
        }

        using var probe = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var state = new SolverState();
        state.Changed += iteration =>
        {
            if (iteration is not null)
            {
                probe.Cancel();
            }
        };
        try
        {
            Identification.Fit(inputs.Problem, inputs.Options, new DirectEngine(), state, probe.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // The first iteration is all that was wanted.
        }

        return state.Trace is [var now, ..]
            && now.Start == then.Start
            && Math.Abs(now.Nmse - then.Nmse) <= 1e-9 * then.Nmse + 1e-15;
    }
}
