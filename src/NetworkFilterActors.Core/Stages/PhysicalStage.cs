using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Physical;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Solving.Physical;

namespace NetworkFilterActors.Stages;

/// <summary>The whole fit of a physical network. Its scores are those of the smoothed derivative.</summary>
internal sealed class PhysicalStage(SolverContext context)
{
    private readonly PhysicalNetwork _network = new(context);

    private FitOptions Options => context.Options;

    private int Rows => context.Samples.FitCount;

    public async Task<Findings> RunAsync()
    {
        WindowChoice choice = await WindowChoice.FindAsync(context, _network);
        (WindowFit fit, int nodes) = (choice.Fit, context.Size.Nodes);
        double[] weights = await fit.WithoutNegativesAsync(choice.Weights);
        NodeOutcome?[] fitted = await _network.OutcomesAsync(fit.Window, weights, _network.GivenGains);
        Checks checks = await CheckAsync(choice, weights);

        context.SolverState.Enter(Stage.Scoring, "scoring");
        NodeOutcome?[] onUnitWeights = await _network.OutcomesAsync(
            fit.Window,
            _network.Space.Unit(),
            new double[nodes]
        );
        NodeOutcome?[] withoutEdges = await _network.OutcomesAsync(
            fit.Window,
            new double[weights.Length],
            [.. Enumerable.Repeat(1.0, nodes)]
        );
        Scorecard scores = Scored(fitted, onUnitWeights, withoutEdges);

        StopReason stop = choice.Steps < fit.MostSteps ? StopReason.Converged : StopReason.MaxIterations;
        var search = new SearchRecord(
            [new Ending(choice.Name, scores.Training.Model, choice.Steps, stop, weights, WindowChoice.Pull)],
            Best: 0,
            Trials: [],
            new PassChoice(PassMode.Condensed, "each node keeps only sums of its smoothed signals"),
            Rows,
            context.Data.Outputs,
            InputEnergy: Enumerable.Repeat(1.0, nodes).ToArray()
        );
        return new Findings(ModelOf(weights, fit), search, checks, scores)
        {
            Survivors = context.Survivors,
            Notes = [.. context.SolverState.Notes],
            Warnings = [.. Warnings(fit, checks.Judgement.Verdict).OfType<string>()],
        };
    }

    private async Task<Checks> CheckAsync(WindowChoice choice, double[] weights)
    {
        if (Options.Checks == false)
        {
            return new Checks(Judgement.Unknown(context.Plan.WhyUnchecked!), Uncertainty.None(""), Discounted: null);
        }

        List<double[]> fifths = [];
        for (int first = 0; first < SmoothingPass.Stretches; first += 2)
        {
            fifths.Add(
                (await choice.Fit.DescendAsync(choice.Weights, SmoothingPass.AllStretches & ~(0b11 << first))).Weights
            );
        }

        // The widest window leaves the least noise to hide a misfit.
        NodeOutcome?[] fitted = await _network.OutcomesAsync(choice.Widest, weights, _network.GivenGains);
        var checks = new PhysicalChecks(
            _network.Space,
            choice,
            fitted,
            await choice.Fit.DeterminedAsync(choice.Weights),
            fifths
        );
        return new Checks(new Judgement(checks.Verdict()), checks.Uncertainty, Discounted: null);
    }

    /// <summary>To repeat the last value is to take the derivative for 0, which has an NMSE of 1.</summary>
    private Scorecard Scored(NodeOutcome?[] fitted, NodeOutcome?[] onUnitWeights, NodeOutcome?[] withoutEdges)
    {
        double heldOutEnergy = fitted.Sum(node => node?.HeldOutEnergy ?? 0);
        double HeldOut(NodeOutcome?[] nodes) => nodes.Sum(node => node?.HeldOutResidual ?? 0) / heldOutEnergy;
        return new Scorecard(
            new Scores(WindowChoice.NmseOf(fitted), RepeatLast: 1, WindowChoice.NmseOf(onUnitWeights)),
            heldOutEnergy > 0 ? new Scores(HeldOut(fitted), RepeatLast: 1, HeldOut(onUnitWeights)) : null,
            Array.ConvertAll(fitted, node => Rows * node?.Residual ?? 0),
            Rows,
            Options.Horizon is null ? [] : [WindowChoice.Pull, new(Graphs.Basis.Powers(0), [0])]
        )
        {
            Gains =
            [
                .. new[] { fitted, onUnitWeights, withoutEdges }.Select(nodes => new NodeRows(
                    Array.ConvertAll(nodes, GainsOf)
                )),
            ],
        };
    }

    /// <summary>A node's own numbers as forces, in the order of <see cref="DynamicsPart"/>.</summary>
    private double[] GainsOf(NodeOutcome? node)
    {
        if (node is not { Gain: not 0 and var gain })
        {
            return [];
        }

        double[] forces =
        [
            .. node.Factors.Select(factor => factor / gain),
            .. _network.HasFriction ? [] : new[] { 0.0 },
        ];
        double friction = -forces[^1] * (Options.Dynamics == DynamicsOrder.FirstOrder ? 1 : _network.Step);
        return [.. forces[..^1], _network.GainOfOne / gain, friction];
    }

    private ScaledModel ModelOf(double[] weights, WindowFit fit)
    {
        string time = (_network.TimeUnit ?? "row") + (Options.Dynamics == DynamicsOrder.FirstOrder ? "" : " squared");
        var form = new Dynamics(Options.Dynamics!.Value, _network.Step, [])
        {
            Window = fit.Rows,
            Unit =
                fit.Groups.WithoutUnit is not [] ? null
                : fit.Groups.HasCapacities ? $"the capacities' unit per {time}"
                : "the known weights' unit",
        };
        ModelParts parts = ModelParts.AskedBy(Options, context.Data.Kind).With(new DynamicsPart(form));
        return new ScaledModel(ShiftFamily.Laplacian, weights, WindowChoice.Pull, Scale: 1)
        {
            View = new SignalView(parts),
            Levels = new NodeRows([.. Enumerable.Repeat(NodeLevels.Nothing(parts).Pack(), context.Size.Nodes)]),
        };
    }

    private string?[] Warnings(WindowFit fit, Verdict verdict)
    {
        string NameOf(int node) => _network.Space.Topology.Name(node);
        string[] idle =
        [
            .. Enumerable
                .Range(0, context.Size.Nodes)
                .Where(node => !fit.HasEquation[node])
                .Select(NameOf)
                .Except(Options.Boundary),
        ];
        string[] unscaled =
        [
            .. fit.Groups.WithoutUnit.Select(group =>
                NameOf(
                    group
                        .Select(p => _network.Space.Source[p])
                        .Concat(group.Select(p => _network.Space.Target[p]))
                        .First(node => fit.HasEquation[node])
                )
            ),
        ];
        string Quoted(string[] names) => Plural.FirstFew(names, show: name => $"'{name}'");
        return
        [
            idle is [] || !context.Survivors.AreAll
                ? null
                : $"{Quoted(idle)} had no equation, and joined the boundary. Each is constant or has no edge, "
                    + "or it or a neighbour lacks too many values.",
            fit.Groups.Count == 1 || unscaled is []
                ? null
                : $"The boundary splits the graph into {fit.Groups.Count} parts with separate scales. The "
                    + $"weights around {Quoted(unscaled)} "
                    + "have a mean of 1 in each part, and cannot be compared with those of another. Give a "
                    + "capacity or a known weight in each.",
            fit.Groups.HasCapacities && _network.TimeUnit is null
                ? "The series has no times, so the weights are per row. Give --step."
                : null,
            verdict is { Kind: VerdictKind.Unknown, Advice: not null }
                ? "The model does not explain all of the residual, so the weights may be further off than "
                    + "their intervals. A sensor's error of gain or position shows in neither."
                : null,
        ];
    }
}
