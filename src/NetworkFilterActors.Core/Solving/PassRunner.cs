using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Runs the solver's passes on nodes that have what those build on. It makes each <see cref="Setup"/> when it is first
/// needed, and again when a node has lost it.
/// </summary>
/// <param name="network">The nodes.</param>
/// <param name="condenser">Chooses what they shift.</param>
/// <param name="always">The setups of every pass.</param>
internal sealed class PassRunner(INetwork network, Condenser condenser, params Setup[] always) : INetwork
{
    /// <summary>A node keeps one state of each type, so these are what it has, unless it has crashed.</summary>
    private readonly Dictionary<Type, Setup> _held = [];

    public Traffic Traffic => network.Traffic;

    public async Task<PassResult> RunAsync(Pass pass)
    {
        while (true)
        {
            try
            {
                return await TryAsync(pass, always);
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
        foreach (Setup setup in setups)
        {
            if (_held.GetValueOrDefault(setup.State) != setup)
            {
                await MakeAsync(setup, Array.FindAll(lasting, other => other != setup));
            }
        }

        pass = pass with { Spec = pass.Spec with { Needs = Array.ConvertAll(setups, setup => setup.State) } };
        return await (pass.Procedure?.Invoke(network, pass) ?? network.RunAsync(pass));
    }

    private async Task MakeAsync(Setup setup, Setup[] lasting)
    {
        foreach (Pass pass in setup.Passes)
        {
            await TryAsync(pass, lasting);
        }

        _held[setup.State] = setup;
    }
}
