using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>Finds the unknowns that the data determines.</summary>
internal sealed class Probe(Hessian hessian, Estimate estimate, Allowance allowance)
{
    /// <summary>Keeps a solve that never settles from running on.</summary>
    private const int MostSteps = 60;

    /// <summary>An open weight that comes back by chance seldom does so this often.</summary>
    private const int MostTries = 4;

    /// <summary>A probe of size 1 must come back to within this.</summary>
    private const double Recovered = 0.03;

    /// <summary>The probe ends when this share of the unknowns, having come back, is lost again.</summary>
    private const double RunOff = 0.25;

    private int _stepsOfAllTries;

    private ShiftSpace Space => estimate.Space;

    /// <summary>For each unknown, whether it is determined. Null if the allowance ran out first.</summary>
    public async Task<bool[]?> FindDeterminedAsync()
    {
        var random = new SeededRandom(0);
        if (await TryOnceAsync(random) is not { } isDetermined)
        {
            return null;
        }

        for (int tries = 1; tries < MostTries && MayBeChance(isDetermined); tries++)
        {
            if (await TryOnceAsync(random) is not { } again)
            {
                break;
            }

            isDetermined = [.. isDetermined.Zip(again, (before, now) => before && now)];
        }

        // Only ratios of weights have a meaning, so one edge alone is merely the measure of the others.
        bool isAlone = CountEdges(isDetermined) == 1 && Space.EdgeCount > 1;
        return isAlone ? new bool[Space.Count] : isDetermined;
    }

    private int CountEdges(bool[] among) => Space.Edges.Count(p => among[p]);

    /// <summary>
    /// Where most edges are open, the median that measures the change of scale can be that of an open one. It then
    /// comes back, and so do those whose move happened to be like its own.
    /// </summary>
    private bool MayBeChance(bool[] isDetermined)
    {
        int determined = CountEdges(isDetermined);
        return determined > 0 && 2 * determined <= Space.EdgeCount;
    }

    /// <summary>
    /// Moves every unknown by 1, and solves for that move from what it does to the gradient. An unknown that the data
    /// does not determine does not come back. Late steps can run off along those, and spoil the others, so the best
    /// step counts. Null if the allowance ran out first.
    /// </summary>
    private async Task<bool[]?> TryOnceAsync(SeededRandom random)
    {
        double[] probe = Space.Map(_ => (random.Chance(0.5) ? 1 : -1) * random.Between(0.7, 1.3));
        hessian.Project(probe);

        bool[] isDetermined = new bool[Space.Count];
        int steps = 0;
        await foreach (double[] found in hessian.SolveAsync(await hessian.TimesAsync(probe)))
        {
            Simd.AddScaled(found, -1, probe);
            bool[] cameBack = Array.ConvertAll(WithoutChangeOfScale(found), error => Math.Abs(error) < Recovered);
            int gain = cameBack.Count(true) - isDetermined.Count(true);
            isDetermined = gain >= 0 ? cameBack : isDetermined;
            bool hasRunOff = -gain > RunOff * Space.Count;
            if (!isDetermined.Contains(false) || hasRunOff || ++steps == MostSteps)
            {
                break;
            }

            if (!allowance.Covers(++_stepsOfAllTries * allowance.Evaluation))
            {
                return null;
            }
        }

        return isDetermined;
    }

    /// <summary>
    /// An open weight shifts the mean, and so rescales all others. The median of the strong ones shows by how much.
    /// </summary>
    private double[] WithoutChangeOfScale(double[] errors)
    {
        double[] weights = estimate.Point.Weights.Values;
        double strong = Space.MeanMagnitude(weights) / 2;
        double[] shares =
        [
            .. Space.Edges.Where(p => Math.Abs(weights[p]) > strong).Select(p => errors[p] / weights[p]).Order(),
        ];
        Simd.AddScaled(errors, shares.Length > 2 ? -shares[shares.Length / 2] : 0, weights);
        return errors;
    }
}
