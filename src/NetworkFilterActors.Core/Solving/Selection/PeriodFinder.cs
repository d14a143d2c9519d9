using MathNet.Numerics.Statistics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>
/// Finds the periods of a series' cycles: peaks of the nodes' summed periodograms, sharpened by fitting the waves.
/// </summary>
internal sealed class PeriodFinder(SolverContext context, Func<double, int, Part> cycle)
{
    /// <summary>Each peak costs about twenty passes, and a model has at most two seasons.</summary>
    private const int MostPeaks = 3;

    /// <summary>Fewer rows have no spectrum to speak of.</summary>
    private const int LeastRows = 12;

    /// <summary>A peak has this many times the median power of the bins around it.</summary>
    private const double LeastProminence = 2;
    private const int Surroundings = SpectrumPass.Bins / 10;

    /// <summary>Enough to follow a sharp yearly peak, whose period one wave alone would misjudge.</summary>
    private const int Harmonics = 4;

    /// <summary>
    /// With the refinements, finds a period closely enough not to drift over the rows, in few passes.
    /// </summary>
    private const int StepsEachWay = 4;
    private const int Refinements = 2;

    /// <summary>A whole number of rows is preferred if it keeps this share of the gain.</summary>
    private const double WholeShare = 0.997;

    private int Rows => context.Samples.FitCount;

    public async Task<double[]> FindAsync()
    {
        if (Rows < LeastRows)
        {
            return [];
        }

        var spec = new PassSpec(new SpectrumPass(), 0, Rows) { IsAudit = true };
        double[] power = (await context.Network.RunAsync(new Pass(spec, context.Coordinator.NoShift))).Sums;
        List<double> periods = [];
        foreach (int bin in Peaks(power))
        {
            periods.Add(await SharpenAsync(bin));
        }

        return [.. periods];
    }

    /// <summary>The strongest first. Each is the highest within a few bins.</summary>
    private static IEnumerable<int> Peaks(double[] power)
    {
        double[] Around(int bin, int reach) => power[Math.Max(0, bin - reach)..Math.Min(power.Length, bin + reach + 1)];
        bool IsHighest(int bin) =>
            power[bin] == Around(bin, Surroundings / 5).Max() && (bin == 0 || power[bin] > power[bin - 1]);
        bool IsProminent(int bin) => power[bin] > LeastProminence * Around(bin, Surroundings).Median();
        return Enumerable
            .Range(0, power.Length)
            .Where(IsHighest)
            .Where(IsProminent)
            .OrderByDescending(bin => power[bin])
            .Take(MostPeaks);
    }

    private async Task<double> SharpenAsync(int bin)
    {
        double period = SpectrumPass.Period(bin, Rows);
        int harmonics = Math.Clamp((int)(0.9 * period / 2), 1, Harmonics);
        double step =
            Math.Max(SpectrumPass.Period(bin + 1, Rows) - period, 0.2 * period * period / Rows) / StepsEachWay;
        double least = double.PositiveInfinity;
        for (int refinement = 0; refinement < Refinements; refinement++)
        {
            double centre = period;
            for (int i = -StepsEachWay; i <= StepsEachWay; i++)
            {
                double tried = Math.Max(2, centre + i * step);
                double left = await EnergyLeftAsync(cycle(tried, harmonics));
                (period, least) = left < least ? (tried, left) : (period, least);
            }

            step /= StepsEachWay;
        }

        double all = await EnergyLeftAsync();
        double whole = await EnergyLeftAsync(cycle(Math.Round(period), harmonics));
        return all - whole >= WholeShare * (all - least) ? Math.Round(period) : period;
    }

    private async Task<double> EnergyLeftAsync(params Part[] taken)
    {
        var view = new SignalView(new ModelParts([new ScalePart(), .. taken]), Learnt: Rows);
        return (await context.WindowAsync(view, 0, Rows, validation: 0, weighting: null)).Energy;
    }
}
