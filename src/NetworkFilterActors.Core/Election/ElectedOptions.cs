using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Election;

/// <summary>What an elected coordinator cannot do, since it needs more than sums.</summary>
internal static class ElectedOptions
{
    public static void Require(FitOptions options)
    {
        (bool IsGiven, string Name)[] lacking =
        [
            (options.Shift is { } family && !ElectedCoordinator.CanHold(family), "--shift directed"),
            (options.Inverse == true, "--inverse"),
            (options.KnownWeights is not null, "--known"),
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

    /// <summary>Refuses what was asked for, and leaves out with a note what was only a candidate.</summary>
    public static FitOptions Checked(FitOptions options, SolverState state)
    {
        Require(options);
        if (options.Widen)
        {
            state.Note("Directed and inverse models were not tried, since an elected coordinator cannot fit them.");
        }

        return options with
        {
            Inverse = false,
        };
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
}
