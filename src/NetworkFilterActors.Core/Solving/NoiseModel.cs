using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Noise;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The part of a model's loss that allows for noise in the inputs. The nodes hold the levels, as their
/// <see cref="NodeNoise"/>.
/// </summary>
/// <param name="levels">What leaves those on the nodes.</param>
/// <param name="shapes">For each order, what leaves the nodes' <see cref="NoiseShapes"/>.</param>
internal sealed class NoiseModel(Setup levels, Func<int, Setup> shapes)
{
    private readonly Dictionary<int, Setup> _shapes = [];

    /// <summary>The levels, as a result reports them. X and Y are the inputs and the outputs of the passes.</summary>
    public required NoiseLevels Levels { get; init; }

    /// <summary>The mean share of a residual's variance that comes from the inputs.</summary>
    public required double InputShare { get; init; }

    /// <summary>The noise in the inputs, on the scale of the view.</summary>
    public required double InputDeviation { get; init; }

    /// <summary>A pass under this loss. It is condensed, unless it must stay on the samples.</summary>
    public Pass Under(Pass pass)
    {
        if (pass.Mode == PassMode.Samples)
        {
            return pass with { Setups = [.. pass.Setups, levels] };
        }

        int order = pass.Spec.Order;
        Setup ofOrder = _shapes.GetOrAdd(order, () => shapes(order));
        return pass with { Setups = [.. pass.Setups, ofOrder, levels], Mode = PassMode.Condensed };
    }
}
