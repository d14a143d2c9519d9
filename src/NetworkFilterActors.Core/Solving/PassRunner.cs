using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Runs the solver's passes on nodes that have what those build on. It makes each <see cref="Setup"/> when it is first
/// needed, and again when a node has lost it.
/// </summary>
/// <param name="network">The nodes.</param>
/// <param name="condenser">Chooses what they shift.</param>
/// <param name="state">Knows the stage.</param>
/// <param name="always">The setups of every pass.</param>
internal sealed class PassRunner(INetwork network, Condenser condenser, SolverState state, params Setup[] always)
    : INetwork
{
    /// <summary>A node keeps one state of each type, so these are what it has, unless it has crashed.</summary>
    private readonly Dictionary<Type, Setup> _held = [];

    public Traffic Traffic => network.Traffic;

    public Task<PassResult> RunAsync(Pass pass) => InsistAsync(() => TryAsync(pass, always));

    /// <summary>Makes a setup now, and returns the answer to its last pass.</summary>
    public Task<PassResult> MakeAsync(Setup setup) => InsistAsync(() => TryToMakeAsync(setup, always));

    private async Task<PassResult> InsistAsync(Func<Task<PassResult>> attempt)
    {
        while (true)
        {
            try
            {
                return await attempt();
            }
            catch (SetupLostException)
            {
                _held.Clear();
            }
        }
    }

    private async Task<PassResult> TryAsync(Pass pass, Setup[] lasting)
    {
        pass = condenser.Choose(pass);
        Setup[] setups = [.. lasting, .. pass.Setups];

        // Making one setup can replace another, as when it needs the samples under other weights.
        while (Array.Find(setups, setup => _held.GetValueOrDefault(setup.State) != setup) is { } lacking)
        {
            await TryToMakeAsync(lacking, Array.FindAll(lasting, other => other != lacking));
        }

        pass = pass with
        {
            Spec = pass.Spec with { Needs = Array.ConvertAll(setups, setup => setup.State), Stage = state.Stage },
        };
        return await (pass.Procedure?.Invoke(network, pass) ?? network.RunAsync(pass));
    }

    private async Task<PassResult> TryToMakeAsync(Setup setup, Setup[] lasting)
    {
        PassResult last = null!;
        foreach (Pass pass in setup.Passes)
        {
            last = await TryAsync(pass, lasting);
        }

        _held[setup.State] = setup;
        return last;
    }
}
