using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Inverting;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// Answers one pass of an inverse model. The nodes first solve h(S) y = x among themselves, with one pass and five sums
/// for each step, and then take the pass on those estimates.
/// </summary>
internal sealed class InverseSolve(INetwork network, SolvedEquation equation, Pass pass)
{
    /// <summary>A solve cannot do without any value, so no part of it is left to best effort.</summary>
    private readonly PassSpec _spec = pass.Spec with { IsAudit = true };
    private readonly FilteringPass _asked = (FilteringPass)pass.Spec.Kind;
    private readonly EdgeVector _transposed = SameIfSymmetric(
        pass.Shift.Values,
        equation.Topology.Transposed(pass.Shift.Values)
    );
    private bool _hasFailed;

    private bool IsSymmetric => _transposed == pass.Shift;

    /// <summary>
    /// A gradient's sums are the cost and the derivatives by the taps. Sums are NaN if a solve
    /// failed.
    /// </summary>
    public async Task<PassResult> AnswerAsync()
    {
        await AskAsync(_spec with { Kind = new SolveBeginPass(_asked.Filter, equation.KnowsOutputs) }, pass.Shift);
        await SolveAsync(pass.Shift, _transposed);
        PassResult result = await (
            _asked is GradientPass
                ? GradientAsync()
                : AskAsync(OnEstimates(_asked.About(Identity(_asked.LeastOrder))), pass.Shift)
        );
        return _hasFailed ? result with { Sums = Array.ConvertAll(result.Sums, _ => double.NaN) } : result;
    }

    private static double[] SameIfSymmetric(double[] shift, double[] transposed) =>
        shift.AsSpan().SequenceEqual(transposed) ? shift : transposed;

    private static Filter Identity(int order) => Filter.FromTaps([1, .. new double[order]]);

    private PassSpec OnEstimates(PassKind kind) =>
        _spec with
        {
            Kind = kind,
            Needs = [.. _spec.Needs, typeof(EstimatedOutputs)],
        };

    private async Task<PassResult> GradientAsync()
    {
        PassResult cost = await AskAsync(OnEstimates(new AdjointBeginPass(Identity(0))), pass.Shift);
        await SolveAsync(_transposed, pass.Shift);
        PassResult result = await AskAsync(
            OnEstimates(new InverseGradientPass(_asked.Filter)),
            pass.Shift,
            pass.Direction
        );
        return result with { Sums = [.. cost.Sums, .. result.Sums] };
    }

    private async Task SolveAsync(EdgeVector shift, EdgeVector transposed)
    {
        var schedule = new KrylovSchedule(
            equation.Topology.Count,
            IsSymmetric,
            equation.IsSingular,
            mayBeOutOfRange: equation.IsSingular
        );
        double[]? step = [];
        while (step is not null && !_hasFailed)
        {
            if (!IsSymmetric)
            {
                await AskAsync(_spec with { Kind = new SolveStepPass(_asked.Filter, step, Turns: true) }, transposed);
            }

            var product = new SolveStepPass(_asked.Filter, IsSymmetric ? step : [], Turns: false);
            step = schedule.Next((await AskAsync(_spec with { Kind = product }, shift)).Sums);
            if (step is null)
            {
                double[] check = (await AskAsync(_spec with { Kind = new SolveCheckPass(_asked.Filter) }, shift)).Sums;
                step = schedule.Restarts(check[0], check[1]) ? [] : null;
            }
        }

        _hasFailed |= !schedule.HasSucceeded;
    }

    private Task<PassResult> AskAsync(PassSpec spec, EdgeVector shift, EdgeVector? direction = null) =>
        network.RunAsync(new Pass(spec, shift, direction));
}
