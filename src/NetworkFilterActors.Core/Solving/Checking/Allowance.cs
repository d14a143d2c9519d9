using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>What the checks of a fit may cost. It counts work, never time, so every engine decides alike.</summary>
internal sealed class Allowance(SolverContext context, Estimate estimate)
{
    /// <summary>
    /// Evaluations for each of the fit's iterations, whose own work is about two. Rough data deserves more.
    /// </summary>
    private const double PerIteration = 0.5;
    private const double PerIterationIfWeighted = 3;

    /// <summary>Work that no user would notice.</summary>
    private const double Unnoticed = 4e8;

    /// <summary>A message costs about as much as this many multiply-adds.</summary>
    private const double MessageWork = 300;

    /// <summary>The work of one evaluation of the cost and its gradient.</summary>
    public double Evaluation
    {
        get
        {
            int order = estimate.Point.Filter.Order;
            int samples = estimate.Window.Count;
            double sums = context.Condenses(order)
                ? context.Passes.Work(order, samples)
                : context.Passes.SampleWork(order, samples);
            return context.Form.Equation.Work * (sums + 2 * MessageWork * order * context.Size.Slots);
        }
    }

    public static bool IsUnnoticed(double work) => work <= Unnoticed;

    public bool Covers(double work)
    {
        double evaluations = (context.Weighting is null ? PerIteration : PerIterationIfWeighted) * context.Iterations;
        return context.Options.Checks == true || IsUnnoticed(work - evaluations * Evaluation);
    }
}
