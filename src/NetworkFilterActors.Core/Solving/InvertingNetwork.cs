using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Answers the passes of an inverse model. The nodes first solve h(S) y = x among themselves, with one pass and
/// five sums for each step, and then take the pass on those estimates.
/// </summary>
internal sealed class InvertingNetwork(INetwork network, Topology topology) : INetwork
{
    public Traffic Traffic => network.Traffic;

    /// <summary>
    /// A gradient's sums are the cost, the validation cost, and the derivatives by the taps. Costs are NaN if a
    /// solve failed.
    /// </summary>
    public Task<PassResult> RunAsync(Pass pass) =>
        pass.Spec.Inversion is null ? network.RunAsync(pass) : new Question(network, topology, pass).AnswerAsync();

    private sealed class Question(INetwork network, Topology topology, Pass pass)
    {
        /// <summary>A solve cannot do without any value, so no part of it is left to best effort.</summary>
        private readonly PassSpec _spec = pass.Spec with { Inversion = null, IsAudit = true };
        private readonly Inversion _inversion = pass.Spec.Inversion!;
        private readonly EdgeVector _transposed = SameIfSymmetric(
            pass.Shift.Values,
            topology.Transposed(pass.Shift.Values)
        );
        private bool _isLost;
        private bool _hasFailed;

        private FilteringPass Asked => (FilteringPass)_spec.Kind;

        private bool IsSymmetric => _transposed == pass.Shift;

        public async Task<PassResult> AnswerAsync()
        {
            PassSpec whole = _spec with { Count = _spec.Width, Validation = 0 };
            await AskAsync(whole with { Kind = new SolveBeginPass(Asked.Filter, _inversion.KnowsOutputs) }, pass.Shift);
            await SolveAsync(whole, pass.Shift, _transposed);
            PassResult result = await (
                Asked is GradientPass
                    ? GradientAsync()
                    : AskAsync(OnEstimates(Asked.About(Identity(Asked.LeastOrder))), pass.Shift)
            );
            if (_isLost)
            {
                return PassResult.SetupLost;
            }

            return _hasFailed ? result with { Sums = Array.ConvertAll(result.Sums, _ => double.NaN) } : result;
        }

        private static double[] SameIfSymmetric(double[] shift, double[] transposed) =>
            shift.AsSpan().SequenceEqual(transposed) ? shift : transposed;

        private static Filter Identity(int order) => Filter.FromTaps([1, .. new double[order]]);

        private PassSpec OnEstimates(PassKind kind) => _spec with { Kind = kind, ShiftsEstimates = true };

        private async Task<PassResult> GradientAsync()
        {
            double[] grams =
                _spec.Validation > 0
                    ? (await AskAsync(OnEstimates(new TapSumsPass(Basis.Powers(0))), pass.Shift)).Sums
                    : [];
            double validation = grams.Length > 0 ? Gram.Residual(grams.AsSpan(grams.Length / 2), [1]) : double.NaN;
            PassResult cost = await AskAsync(
                OnEstimates(new AdjointBeginPass(Identity(0))) with
                {
                    Validation = 0,
                },
                pass.Shift
            );
            PassSpec training = _spec with { Validation = 0 };
            await SolveAsync(training, _transposed, pass.Shift);
            PassSpec derivatives = training with
            {
                Kind = new InverseGradientPass(Asked.Filter),
                ShiftsEstimates = true,
            };
            PassResult result = await AskAsync(derivatives, pass.Shift, pass.Direction);
            return result with { Sums = [.. cost.Sums, validation, .. result.Sums] };
        }

        private async Task SolveAsync(PassSpec spec, EdgeVector shift, EdgeVector transposed)
        {
            var schedule = new KrylovSchedule(topology.Count, IsSymmetric, _inversion.IsSingular);
            double[]? step = [];
            while (step is not null && !_hasFailed)
            {
                if (!IsSymmetric)
                {
                    await AskAsync(spec with { Kind = new SolveStepPass(Asked.Filter, step, Turns: true) }, transposed);
                }

                PassResult result = await AskAsync(
                    spec with
                    {
                        Kind = new SolveStepPass(Asked.Filter, IsSymmetric ? step : [], Turns: false),
                    },
                    shift
                );
                step = _isLost ? null : schedule.Next(result.Sums);
            }

            _hasFailed |= !schedule.HasSucceeded;
        }

        /// <summary>Once a node has lost its state, nothing more is asked.</summary>
        private async Task<PassResult> AskAsync(PassSpec spec, EdgeVector shift, EdgeVector? direction = null)
        {
            PassResult result = _isLost
                ? PassResult.SetupLost
                : await network.RunAsync(new Pass(spec, shift, direction));
            _isLost = ReferenceEquals(result, PassResult.SetupLost);
            return result;
        }
    }
}
