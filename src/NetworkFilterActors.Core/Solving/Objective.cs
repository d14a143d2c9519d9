using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;

namespace NetworkFilterActors.Solving;

/// <summary>A cost over the weights, whose values and gradients come from the network.</summary>
internal interface IObjective
{
    Unknowns Unknowns { get; }

    /// <summary>The point at some weights, or null if its cost is not below the ceiling.</summary>
    Task<Point?> EvaluateAsync(EdgeVector weights, double ceiling);
}

/// <summary>The NMSE of one family and order, with the taps eliminated by least squares, plus the L1 penalty.</summary>
internal class Objective(SolverContext context, Unknowns unknowns, int order, SampleWindow window) : IObjective
{
    /// <summary>An NMSE computed from Gram sums is trusted to within this.</summary>
    private const double GramAccuracy = 1e-10;

    public Unknowns Unknowns => unknowns;

    public ShiftSpace Space => unknowns.Layout;

    public int Order => order;

    public SampleWindow Window => window;

    public PassRunner Network => context.Network;

    public FitOptions Options => context.Options;

    /// <summary>Where the descents on this cost are kept.</summary>
    public Journal Journal { get; } = context.Journal;

    public double UnknownsPerOutput => (double)unknowns.Count / context.Data.Outputs;

    public double MeanInputEnergy => window.TotalInputEnergy / context.Size.Nodes;

    /// <summary>Otherwise the taps follow the weights among the unknowns.</summary>
    public virtual bool EliminatesTaps => true;

    /// <summary>From order 4 on, the weakest directions need the accuracy of differences on both sides.</summary>
    public virtual Differences Differences =>
        order >= 4 ? new(Differences.LongStep, IsTwoSided: true) : new(Differences.ShortStep, IsTwoSided: false);

    /// <summary>The objective that the window's form of model calls for.</summary>
    public static Objective Of(SolverContext context, Unknowns unknowns, int order, SampleWindow window) =>
        window.Equation.ObjectiveOn(context, unknowns, order, window);

    public Objective AtOrder(int other) => Of(context, unknowns, other, window);

    public Objective On(SampleWindow other) => Of(context, unknowns, order, other);

    /// <summary>A fixed coordinator's model of the curvature, or null where it would cost too much.</summary>
    /// <param name="leastRefreshSteps">For how many steps a costly model must serve.</param>
    /// <param name="isInsisted">Only memory rules it out.</param>
    /// <param name="mustBeTrue">
    /// It is to stand in for the Hessian, so it is measured wherever the nodes have the factors.
    /// </param>
    public virtual async Task<CurvatureModel?> CurvatureAsync(
        int leastRefreshSteps = 1,
        bool isInsisted = false,
        bool mustBeTrue = false
    )
    {
        var budget = new CurvatureBudget(context.Passes.SampleWork(order, window.Count), leastRefreshSteps, isInsisted)
        {
            MustBeTrue = mustBeTrue,
        };
        return await context.Covariance.ModelAsync(this, budget, context.Condenses(order))
            ?? WhiteCurvature.IfAffordable(Space, order, window.Inputs, budget);
    }

    /// <summary>The first point of a descent, or null if its cost is not finite.</summary>
    public virtual Task<Point?> EnterAsync(EdgeVector weights) => EvaluateAsync(weights, double.PositiveInfinity);

    /// <summary>This objective's unknowns for a point of any other with the same family and order.</summary>
    public virtual EdgeVector UnknownsAt(Point point) => point.Weights;

    /// <summary>The cost against a point's own outputs, which is zero there.</summary>
    public virtual Objective AnchoredAt(Point point)
    {
        var anchor = new Setup(
            typeof(AnchoredOutputs),
            window.Ask(new AnchorPass(point.Filter), unknowns.Spread(point.Weights))
        );
        return On(window with { Anchor = anchor });
    }

    public virtual async Task<Point?> EvaluateAsync(EdgeVector weights, double ceiling)
    {
        EdgeVector shift = unknowns.Spread(weights);
        (Filter filter, double estimate, double validation) = await FitTapsAsync(shift);
        if (estimate > ceiling + GramAccuracy)
        {
            return null;
        }

        Point point = await MeasureAsync(weights, shift, filter) with { Validation = validation };
        return point.Cost < ceiling ? point : null;
    }

    /// <summary>
    /// The paper's equation (3): the least-squares taps for a shift, with the NMSEs that the Gram sums imply.
    /// </summary>
    public virtual async Task<(Filter Filter, double Nmse, double Validation)> FitTapsAsync(
        EdgeVector shift,
        bool audit = false
    )
    {
        Basis basis = await window.Equation.BasisAsync(unknowns, shift, order);
        Pass pass = window.Ask(new TapSumsPass(basis), shift).Validating(window.Validation);
        double[] sums = (await context.Network.RunAsync(audit ? pass.AsAudit() : pass)).Sums;
        double[] coefficients = Gram.Solve(sums, pass.Spec.Taps, leftOut: window.Equation.HeldTaps - 1);
        double validation =
            window.Validation > 0
                ? Gram.Residual(sums.AsSpan(sums.Length / 2), coefficients) / window.ValidationEnergy
                : double.NaN;
        return (new Filter(basis, coefficients), Gram.Residual(sums, coefficients) / window.Energy, validation);
    }

    /// <summary>
    /// The cost and gradient under a given filter. With the least-squares filter, this is also the gradient of the
    /// eliminated cost.
    /// </summary>
    public async Task<Point> MeasureAsync(EdgeVector weights, EdgeVector shift, Filter filter)
    {
        Pass pass = window.Ask(new GradientPass(filter), shift, unknowns.Columns(shift));
        PassResult result = await context.Network.RunAsync(pass);
        double nmse = result.Sums[0] / window.Energy;
        EdgeVector gradient = unknowns.Gather(result, 1 / window.Energy);
        return await L1Penalty.AddAsync(
            new Point(weights, filter, nmse, Cost: nmse, double.NaN, gradient),
            unknowns,
            context.Options.L1
        );
    }
}

/// <summary>How gradients nearby give a product with the Hessian.</summary>
/// <param name="Step">Relative to the weights.</param>
/// <param name="IsTwoSided">Whether a gradient is taken on each side.</param>
internal readonly record struct Differences(double Step, bool IsTwoSided)
{
    /// <summary>These keep both the rounding error and the truncation error small, on one side and on two.</summary>
    public const double ShortStep = 1e-7;
    public const double LongStep = 1e-4;
}
