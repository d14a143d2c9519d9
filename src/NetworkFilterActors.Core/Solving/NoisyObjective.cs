using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Noise;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The cost under a <see cref="NoiseModel"/>: the sum over the nodes of |H_i X - y_i|^2 / (vy_i + sum over k of H_ik^2
/// vx_k). This is total least squares without the terms between nodes.
/// </summary>
internal sealed class NoisyObjective(SolverContext context, Unknowns unknowns, int order, SampleWindow window)
    : Objective(context, unknowns, order, window)
{
    /// <summary>Far from the minimum the steps on the taps can be slow, and exact taps are then not needed.</summary>
    private const int MostTapSteps = 8;

    /// <summary>
    /// Keeps the taps' error out of differences of gradients: steps go on until one gains less than this share of the
    /// cost.
    /// </summary>
    private const double Settled = 1e-9;

    public override Differences Differences => new(Differences.LongStep, IsTwoSided: true);

    /// <summary>
    /// The noise makes this cost flatter than Gauss and Newton's, so its own curvature is what counts.
    /// </summary>
    public override Objective AnchoredAt(Point point) => this;

    /// <summary>
    /// The cost is a sum of ratios in the taps. They begin at least squares, and each step solves as if the ratios
    /// stayed as they are.
    /// </summary>
    public override async Task<(Filter Filter, double Nmse, double Validation)> FitTapsAsync(
        EdgeVector shift,
        bool audit = false
    )
    {
        Filter tried = (await base.FitTapsAsync(shift, audit)).Filter;
        (Filter Filter, double Nmse, double Validation) best = (tried, double.PositiveInfinity, double.NaN);
        for (int step = 0; step < MostTapSteps; step++)
        {
            Pass pass = Window.Ask(new NoisyTapSumsPass(tried), shift).Validating(Window.Validation);
            double[] sums = (await Network.RunAsync(pass)).Sums;
            double cost = sums[^2] / Window.Energy;
            if (!(cost < best.Nmse))
            {
                tried = tried with
                {
                    Coefficients = [.. tried.Coefficients.Zip(best.Filter.Coefficients, (a, b) => (a + b) / 2)],
                };
                continue;
            }

            best = (tried, cost, Window.Validation > 0 ? sums[^1] / Window.ValidationEnergy : double.NaN);
            double[] next = Gram.Solve(sums, Order + 1, leftOut: Window.Equation.HeldTaps - 1);
            double gain = Gram.Residual(
                [.. sums[..Gram.Size(Order + 1)], .. new double[Order + 2]],
                [.. next.Zip(tried.Coefficients, (a, b) => a - b)]
            );
            tried = tried with { Coefficients = next };
            if (gain > 0 && gain <= Settled * sums[^2])
            {
                return best with { Filter = tried };
            }

            if (next.SequenceEqual(best.Filter.Coefficients))
            {
                break;
            }
        }

        return best;
    }
}
