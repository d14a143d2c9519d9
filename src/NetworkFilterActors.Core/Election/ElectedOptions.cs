using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Election;

/// <summary>
/// What an elected coordinator cannot do, since it would need every edge or every node's residuals in one place.
/// </summary>
internal static class ElectedOptions
{
    /// <summary>The options without the defaults that are skipped. Those that were asked for are refused.</summary>
    public static FitOptions Checked(FitOptions options, SolverState state)
    {
        Require(options);
        Notes(options).ToList().ForEach(state.Note);
        return options with { Widen = false, Checks = false };
    }

    public static void Require(FitOptions options)
    {
        (bool IsGiven, string Name)[] lacking =
        [
            (options.Widen && !options.WidensByDefault, "--widen"),
            (options.Shift == ShiftFamily.Directed, "--shift directed"),
            (options.Inverse == true, "--inverse"),
            (options.Bias == true, "--bias"),
            (options.ScaleNodes == true, "--scale-nodes"),
            (options.Lags > 1 || options.ChoosesLags, "--lags"),
            (options.Season > 0 || options.FindsSeason, "--season"),
            (options.KnownWeights is not null, "--known"),
            (options.InitialWeights is not null, "--initial"),
            (options.RhoPerEdge is not null, "--rho-edges"),
            (options.L1 > 0, "--l1"),
            (options.Robust == true, "--robust yes"),
            (options.Checks == true, "--checks yes"),
            (options.Starts?.Contains(StartKind.Commutation) == true, "--starts commutation"),
        ];
        string[] given = [.. lacking.Where(option => option.IsGiven).Select(option => option.Name)];
        if (given.Length > 0)
        {
            throw new InputException(
                $"--coordinator elected does not offer {string.Join(", ", given)}. Use --coordinator fixed."
            );
        }
    }

    /// <summary>The one component whose nodes elect the leader.</summary>
    public static GraphSize Electorate(Topology topology, SolverState state)
    {
        int parts = topology.ComponentCount - topology.IsolatedCount;
        if (parts > 1)
        {
            throw new InputException(
                $"The graph has {parts} components with edges. They share one set of taps, but no message passes "
                    + "between them, so they cannot elect one coordinator. Use --coordinator fixed, or fit each alone."
            );
        }

        if (topology.IsolatedCount > 0)
        {
            state.Note(
                "Nodes without an edge cannot reach an elected coordinator, "
                    + "so their outputs are neither fitted nor scored."
            );
        }

        return topology.Size with
        {
            Nodes = topology.Count - topology.IsolatedCount,
        };
    }

    private static IEnumerable<string> Notes(FitOptions options)
    {
        if (options.WidensByDefault)
        {
            yield return "The wider models were skipped: an elected coordinator fits no directions, lags or seasons.";
        }

        if (options.Checks is null)
        {
            yield return "The checks were skipped: an elected coordinator gives no verdict and no intervals, "
                + "and does not look for outliers.";
        }
    }
}
