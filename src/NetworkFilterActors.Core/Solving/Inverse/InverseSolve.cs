using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Inverting;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// Answers one pass of an inverse model. The nodes first solve h(S) y = x among themselves, with one pass and five sums
/// for each step, and then take the pass on those estimates.
/// </summary>
internal sealed class InverseSolve(INetwork network, InverseEquation equation, Pass pass)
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
    /// A gradient's sums are the cost, the validation cost, and the derivatives by the taps. Sums are NaN if a solve
    /// failed.
    /// </summary>
    public async Task<PassResult> AnswerAsync()
    {
        PassSpec whole = _spec with { Count = _spec.Width, Validation = 0 };
        await AskAsync(whole with { Kind = new SolveBeginPass(_asked.Filter, equation.KnowsOutputs) }, pass.Shift);
        await SolveAsync(whole, pass.Shift, _transposed);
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
        double validation = _spec.Validation > 0 ? await ValidationErrorAsync() : double.NaN;
        PassResult cost = await AskAsync(
            OnEstimates(new AdjointBeginPass(Identity(0))) with
            {
                Validation = 0,
            },
            pass.Shift
        );
        await SolveAsync(_spec with { Validation = 0 }, _transposed, pass.Shift);
        PassSpec derivatives = OnEstimates(new InverseGradientPass(_asked.Filter)) with { Validation = 0 };
        PassResult result = await AskAsync(derivatives, pass.Shift, pass.Direction);
        return result with { Sums = [.. cost.Sums, validation, .. result.Sums] };
    }

    private async Task<double> ValidationErrorAsync()
    {
        double[] grams = (await AskAsync(OnEstimates(new TapSumsPass(Basis.Powers(0))), pass.Shift)).Sums;
        return Gram.Residual(grams.AsSpan(grams.Length / 2), [1]);
    }

    private async Task SolveAsync(PassSpec spec, EdgeVector shift, EdgeVector transposed)
    {
        var schedule = new KrylovSchedule(equation.Topology.Count, IsSymmetric, equation.IsSingular);
        double[]? step = [];
        while (step is not null && !_hasFailed)
        {
            if (!IsSymmetric)
            {
                await AskAsync(spec with { Kind = new SolveStepPass(_asked.Filter, step, Turns: true) }, transposed);
            }

            var product = new SolveStepPass(_asked.Filter, IsSymmetric ? step : [], Turns: false);
            step = schedule.Next((await AskAsync(spec with { Kind = product }, shift)).Sums);
        }

        _hasFailed |= !schedule.HasSucceeded;
    }

    private Task<PassResult> AskAsync(PassSpec spec, EdgeVector shift, EdgeVector? direction = null) =>
        network.RunAsync(new Pass(spec, shift, direction));
}
