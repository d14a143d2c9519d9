using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Noise;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// The gradient of each of a few blocks of consecutive samples, with the taps adapting. At a minimum they sum to zero,
/// and their scatter is that of the noise, whatever its size at each node and its correlation within a block.
/// </summary>
internal sealed class BlockGradients(Objective objective, Point point, Setup? shifts = null)
{
    /// <summary>Each block costs a solve, and this many measure a scatter to about a tenth.</summary>
    private const int MostBlocks = 40;

    /// <summary>Of a longer block only the start is used, so that the cost does not grow with the samples.</summary>
    private const int LongestBlock = 50;

    /// <summary>
    /// Relative to the taps. The gradient is quadratic in them, so this only has to stay clear of rounding.
    /// </summary>
    private const double TapStep = 1e-6;

    private readonly double[] _shift = objective.Space.Spread(point.Weights.Values);

    /// <summary>
    /// Gains of each block's own would hide its slow noise. Held ones err the other way, toward wider intervals.
    /// </summary>
    private Setup? Gains => field ??= Window.GainsUnder(point.Filter, _shift);

    public int Count => Math.Min(MostBlocks, Window.Count);

    /// <summary>The share of the samples that the blocks hold.</summary>
    public double Coverage => Enumerable.Range(0, Count).Sum(block => BlockAt(block).Count) / (double)Window.Count;

    private SampleWindow Window => objective.Window;

    private double[] Taps => point.Filter.Coefficients;

    public IAsyncEnumerable<double[]> AllAsync() =>
        objective.EliminatesTaps ? WithTapsAdaptingAsync() : WithTapsAsUnknownsAsync();

    private async IAsyncEnumerable<double[]> WithTapsAsUnknownsAsync()
    {
        for (int block = 0; block < Count; block++)
        {
            Objective part = objective.On(BlockAt(block));
            yield return (await part.EvaluateAsync(point.Weights, double.PositiveInfinity))?.Gradient.Values ?? [];
        }
    }

    private async IAsyncEnumerable<double[]> WithTapsAdaptingAsync()
    {
        double[] whole = await TapSumsAsync(Window);
        double[][] coupling = await CouplingAsync();
        for (int block = 0; block < Count; block++)
        {
            SampleWindow window = BlockAt(block);
            (double[] gradient, double[] sums) = await AskAsync(window, new BlockGradientPass(point.Filter));
            if (Window.Noise is not null)
            {
                double[] throughVariances = await ThroughVariancesAsync(window);
                Simd.AddScaled(gradient, 1, throughVariances);
            }

            // The block's pull on the taps moves them, and through them the gradient.
            double[] change = Gram.Solve(
                [.. whole[..Gram.Size(Taps.Length)], .. sums[1..], 0],
                Taps.Length,
                leftOut: Window.Equation.HeldTaps - 1
            );
            for (int k = 0; k < change.Length; k++)
            {
                Simd.AddScaled(gradient, change[k], coupling[k]);
            }

            yield return gradient;
        }
    }

    private SampleWindow BlockAt(int block)
    {
        int Start(int index) => Window.First + (int)((long)index * Window.Count / Count);
        return Window with
        {
            First = Start(block),
            Count = Math.Min(LongestBlock, Start(block + 1) - Start(block)),
            StaysOnSamples = true,
            Gains = Gains,
            Shifts = shifts,
        };
    }

    /// <summary>The derivative of the whole gradient by each tap.</summary>
    private async Task<double[][]> CouplingAsync()
    {
        double step = TapStep * Math.Sqrt(Simd.Dot(Taps, Taps));
        double[][] coupling = new double[Taps.Length][];
        for (int k = 0; k < Taps.Length; k++)
        {
            double[] moved = [.. Taps];
            moved[k] += step;
            double[] gradient = await GradientAsync(Window, point.Filter with { Coefficients = moved });
            coupling[k] = objective.Space.Map(p => (gradient[p] - point.Gradient.Values[p]) / step);
        }

        return coupling;
    }

    private async Task<double[]> TapSumsAsync(SampleWindow window) =>
        (await objective.Network.RunAsync(window.Ask(new TapSumsPass(point.Filter.Basis), _shift))).Sums;

    private Task<double[]> ThroughVariancesAsync(SampleWindow block) =>
        GradientAsync(
            Window,
            point.Filter,
            new Setup(typeof(BlockCost), block.Ask(new BlockCostPass(point.Filter), _shift))
        );

    private async Task<double[]> GradientAsync(SampleWindow window, Filter filter, params Setup[] further) =>
        (await AskAsync(window, new GradientPass(filter), further)).Gradient;

    private async Task<(double[] Gradient, double[] Sums)> AskAsync(
        SampleWindow window,
        GradientPass kind,
        params Setup[] further
    )
    {
        Pass pass = window.Ask(kind, _shift, objective.Unknowns.Columns(_shift));
        pass = pass with { Setups = [.. pass.Setups, .. further] };
        PassResult result = await objective.Network.RunAsync(pass);
        return (objective.Space.Gather(result.Details, 1 / Window.Energy), result.Sums);
    }
}
