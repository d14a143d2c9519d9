using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Physical;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>Finds the weights under one window, by Gauss and Newton's method. They may be negative.</summary>
internal sealed class WindowFit(PhysicalNetwork network, int window, NodeTerms logarithms)
{
    private const int MostHalvings = 10;

    /// <summary>Steps of this size beside the weights are lost in rounding.</summary>
    private const double Negligible = 1e-9;

    /// <summary>A weight is open if so much of a random change of it escapes the curvature.</summary>
    private const double MostEscaping = 1e-3;

    public int Window => window;

    public int Rows => network.Windows[window];

    public bool[] HasEquation => logarithms.HasEquation;

    public ScaleGroups Groups { get; } = new(network, logarithms.HasEquation);

    public int MostSteps => network.Options.MaxIterations ?? 50;

    public static async Task<WindowFit> OfAsync(PhysicalNetwork network, int window) =>
        new(network, window, await network.TermsAsync(new LogarithmsPass(window), network.Space.Unit()));

    public double[] Start() => Groups.Normalized(logarithms.Step(logarithms.Factor()).Select(Math.Exp));

    /// <param name="weights">Where it begins.</param>
    /// <param name="stretches">Those that count.</param>
    /// <param name="isHeld">The weights that stay as they are.</param>
    public async Task<(double[] Weights, int Steps)> DescendAsync(
        double[] weights,
        int stretches = SmoothingPass.AllStretches,
        bool[]? isHeld = null
    )
    {
        NodeTerms terms = await TermsAsync(weights, stretches);
        for (int steps = 0; steps < MostSteps; steps++)
        {
            double[] step = terms.Step(terms.Factor(isHeld), isHeld);
            bool isWorthTaking =
                -Simd.Dot(step, terms.Gradient) > network.Options.Tolerance * terms.Cost
                && step.Max(Math.Abs) > Negligible * weights.Max(Math.Abs);
            if (!isWorthTaking || await LowerAsync(weights, step, terms.Cost, stretches) is not { } lower)
            {
                return (weights, steps);
            }

            (weights, terms) = lower;
        }

        return (weights, MostSteps);
    }

    /// <summary>
    /// Each weight's variance, by the jackknife: how the weights move when each stretch in turn is left out. That
    /// allows for residuals that are correlated in time.
    /// </summary>
    /// <param name="weights">The minimum.</param>
    /// <param name="isRough">Saves work by taking each stretch to hold a tenth of the curvature.</param>
    public async Task<double[]> VariancesAsync(double[] weights, bool isRough)
    {
        const double Kept = 1 - 1.0 / SmoothingPass.Stretches;
        EnvelopeMatrix? whole = isRough ? (await TermsAsync(weights, SmoothingPass.AllStretches)).Factor() : null;
        List<double[]> others = [];
        for (int stretch = 0; stretch < SmoothingPass.Stretches; stretch++)
        {
            NodeTerms terms = await TermsAsync(weights, SmoothingPass.AllStretches & ~(1 << stretch));
            others.Add(Moved(weights, terms.Step(whole ?? terms.Factor()), isRough ? 1 / Kept : 1));
        }

        double Scatter(double mean, int p) => others.Sum(other => (other[p] - mean) * (other[p] - mean));
        return network.Space.Map(p => Kept * Scatter(others.Average(other => other[p]), p));
    }

    /// <summary>
    /// Whether the cost depends on each weight in a way of its own. Only the ridge resists an open change.
    /// </summary>
    public async Task<bool[]> DeterminedAsync(double[] weights)
    {
        NodeTerms terms = await TermsAsync(weights, SmoothingPass.AllStretches);
        var random = new SeededRandom(0);
        double[] escaping = network.Space.Map(p =>
            NodeTerms.Ridge * terms.Sizes[p] * weights[p] * random.NextGaussian()
        );
        terms.Factor().Solve(escaping);
        double[] shares = Groups.LessRescaling(network.Space.Map(p => escaping[p] / weights[p]));
        return [.. shares.Select((share, p) => terms.Sizes[p] > 0 && Math.Abs(share) < MostEscaping)];
    }

    /// <summary>The best weights of at least 0.</summary>
    public async Task<double[]> WithoutNegativesAsync(double[] weights)
    {
        while (weights.Any(weight => weight < 0))
        {
            weights = Groups.Normalized(weights.Select(weight => Math.Max(0, weight)));
            (weights, _) = await DescendAsync(weights, isHeld: Array.ConvertAll(weights, weight => weight == 0));
        }

        return weights;
    }

    private Task<NodeTerms> TermsAsync(double[] weights, int stretches) =>
        network.TermsAsync(new TermPass(window, stretches), weights);

    private double[] Moved(double[] weights, double[] step, double length) =>
        Groups.Normalized(weights.Zip(step, (weight, change) => weight + length * change));

    private async Task<(double[], NodeTerms)?> LowerAsync(double[] weights, double[] step, double cost, int stretches)
    {
        for (int halvings = 0; halvings <= MostHalvings; halvings++)
        {
            double[] tried = Moved(weights, step, Math.Pow(0.5, halvings));
            if (await TermsAsync(tried, stretches) is var terms && terms.Cost < cost)
            {
                return (tried, terms);
            }
        }

        return null;
    }
}
