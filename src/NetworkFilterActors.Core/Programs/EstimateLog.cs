using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Programs;

/// <summary>
/// The observer's side of a node program. It keeps what each node has published, writes the trace from that, and makes
/// the result. It tells the nodes nothing.
/// </summary>
internal sealed class EstimateLog
{
    /// <summary>Above this, the nodes' mean is no model that any of them holds.</summary>
    private const double NotableDisagreement = 0.1;

    /// <summary>
    /// A regression that explains less than this share of the residual finds little wrong with the estimate.
    /// </summary>
    private const double SlightMisfit = 0.02;

    private readonly Topology _topology;
    private readonly FitOptions _options;
    private readonly SolverState _state;
    private readonly Referee _referee;
    private readonly NodeEstimate[] _estimates;
    private readonly HashSet<int> _dead = [];
    private int _rows;

    public EstimateLog(PreparedFit fit, SolverState state, CancellationToken cancellation)
    {
        (_topology, _options, _state) = (fit.Topology, fit.Plan.Options, state);
        _referee = new Referee(fit, fit.Plan.WhyUnchecked, cancellation);
        _estimates = [.. Enumerable.Repeat(NodeEstimate.None, _topology.Count)];
    }

    /// <summary>Something was published since the last row of the trace.</summary>
    public bool HasNews { get; private set; }

    private string Name => _options.Method.ToString().ToLowerInvariant();

    private ShiftSpace Space => _referee.SpaceOf(_options.Shift!.Value);

    public void Note(int node, NodeEstimate estimate)
    {
        HasNews |= !estimate.IsEmpty;
        _estimates[node] = estimate.IsEmpty ? _estimates[node] : estimate;
    }

    /// <summary>Nobody could read a dead node's estimate, so its edges keep only their other ends.</summary>
    public void NoteDeath(int node)
    {
        HasNews |= !_estimates[node].IsEmpty;
        _estimates[node] = NodeEstimate.None;
        _dead.Add(node);
    }

    /// <summary>
    /// Adds a row to the trace, unless there is no estimate yet. Returns whether it has reached the target NMSE.
    /// </summary>
    public bool AddRow(Traffic traffic)
    {
        if (_rows == 0 && !HasNews)
        {
            return false;
        }

        MeanEstimate mean = Mean();
        Standing standing = StandingOf(mean);
        double nmse = _referee.NmseOf(standing);

        var row = new IterationRecord(Name, _rows++, nmse, Cost: nmse, traffic.Messages, traffic.Bytes)
        {
            Disagreement = mean.Disagreement,
        };
        HasNews = false;
        _state.Traffic = traffic;
        _state.Phase = "running the program";
        _state.Record(new StateKey(Name), standing.AsDescent(nmse), row);
        return nmse <= _options.TargetNmse;
    }

    /// <summary>The model keeps the scale on which it was published.</summary>
    public (Findings Findings, RunStatistics Statistics) Conclude(StopReason stop, RunStatistics statistics)
    {
        MeanEstimate mean = Mean();
        Standing standing = StandingOf(mean);
        Findings found = _referee.Conclude(standing, stop);

        found = found with
        {
            Model = found.Model with { Weights = standing.Weights, Powers = standing.Filter, Scale = 1 },
            Search = found.Search with { Passes = new PassChoice(PassMode.Samples, "a node program has no passes") },
            Checks = found.Checks with
            {
                Judgement = Reworded(found.Checks.Judgement),
                Uncertainty = new Uncertainty(null, null, null),
            },
            Notes = [.. _state.Notes],
            Disagreement = _estimates.All(estimate => estimate.IsEmpty) ? null : mean.Disagreement,
        };
        return (
            found,
            statistics with
            {
                Losses = Losses.None.WithNodes(_dead),
                Warnings = [.. statistics.Warnings, .. Warnings(mean)],
            }
        );
    }

    /// <summary>The test is made for the least squares, which a program need not reach exactly.</summary>
    private static Judgement Reworded(Judgement judgement)
    {
        const string Refine = "To refine it, give its model.json to a newton fit as --initial.";
        return judgement switch
        {
            { Misfit: < SlightMisfit } => Judgement.Unknown(
                $"the estimate is not quite at a minimum: {judgement.Verdict.Evidence}",
                Refine
            ),
            { Misfit: not null } => judgement with
            {
                Verdict = judgement.Verdict with
                {
                    Advice = $"The model is wrong, or the estimate is at a local minimum or not at one yet. {Refine}",
                },
            },
            _ => judgement,
        };
    }

    private MeanEstimate Mean() => new(Space, _options.Order!.Value, _estimates);

    private Standing StandingOf(MeanEstimate mean) =>
        new(Name, Space.Family, mean.Weights, Filter.FromTaps(mean.Taps), Steps: Math.Max(0, _rows - 1));

    private IEnumerable<string> Warnings(MeanEstimate mean)
    {
        string Named(IEnumerable<int> nodes) =>
            Plural.FirstFew([.. nodes.OrderBy(node => _topology.GraphIndex[node]).Select(_topology.Name)], show: name =>
                $"'{name}'"
            );

        int[] silent =
        [
            .. Enumerable.Range(0, _topology.Count).Where(node => _estimates[node].IsEmpty && !_dead.Contains(node)),
        ];
        if (silent.Length > 0)
        {
            yield return $"{Plural.Of(silent.Length, "node")} of {_topology.Count:N0} "
                + $"gave no estimate: {Named(silent)}.";
        }

        if (_dead.Count > 0)
        {
            yield return $"{Plural.Of(_dead.Count, "node")} died: {Named(_dead)}. "
                + "The weights near them may be far off.";
        }

        if (mean.OpenEdges > 0)
        {
            yield return $"{Plural.Of(mean.OpenEdges, "edge has", "edges have")} no weight from either end. "
                + "The model has the mean of the others there, or 1.";
        }

        if (!mean.HasTaps)
        {
            yield return "No node gave any taps, so the model's are 0.";
        }

        if (mean.Disagreement > NotableDisagreement)
        {
            yield return $"The nodes disagree by {mean.Disagreement:G2} of the model's size, "
                + "so their mean may be far off.";
        }
    }
}
