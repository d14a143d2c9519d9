using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Programs;

/// <summary>
/// The observer's side of a node program. It keeps what each node has published, writes the trace from that, and makes
/// the result. It tells the nodes nothing.
/// </summary>
internal sealed class EstimateLog(PreparedFit fit, SolverState state, CancellationToken cancellation)
{
    /// <summary>Above this, the nodes' mean is no model that any of them holds.</summary>
    private const double NotableDisagreement = 0.1;

    /// <summary>
    /// A regression that explains less than this share of the residual finds little wrong with the estimate.
    /// </summary>
    private const double SlightMisfit = 0.02;

    private readonly Referee _referee = new(fit, fit.Plan.WhyUnchecked, cancellation);
    private readonly NodeEstimate[] _estimates = [.. Enumerable.Repeat(NodeEstimate.None, fit.Topology.Count)];
    private readonly NodeRoll _roll = new(fit.Topology);
    private readonly Iterations _iterations = new(fit.Topology.Count);
    private int _lastRow = -1;

    /// <summary>Something was published since the last row of the trace.</summary>
    public bool HasNews { get; private set; }

    /// <summary>The program names its iterations, and they are the rows of the trace.</summary>
    public bool NamesIterations => _iterations.AreNamed;

    private string Name => fit.Plan.Options.Method.ToString().ToLowerInvariant();

    private ShiftSpace Space => _referee.SpaceOf(fit.Plan.Options.Shift!.Value);

    /// <summary>Nobody could read a dead node's estimate, so its edges keep only their other ends.</summary>
    public void Note(int node, NodeEstimate estimate, NodeStanding standing)
    {
        _roll.Note(node, standing);
        NodeEstimate latest =
            standing.HasFlag(NodeStanding.Dead) ? NodeEstimate.None
            : estimate.IsEmpty ? _estimates[node]
            : estimate;
        HasNews |= !ReferenceEquals(latest, _estimates[node]);
        _estimates[node] = latest;
    }

    public void Note(Milestone milestone) => _iterations.Note(milestone);

    /// <summary>
    /// Adds a row for each iteration that is complete. Returns whether one has reached the target NMSE.
    /// </summary>
    public bool AddIterations(bool isEnd)
    {
        bool hasReachedTarget = false;
        foreach (Snapshot snapshot in _iterations.TakeReady(_roll.Dead, isEnd))
        {
            hasReachedTarget |= Add(snapshot);
        }

        return hasReachedTarget;
    }

    /// <summary>Adds a row of the latest estimates, if there are any. Returns likewise.</summary>
    public bool AddRow(Spending spent)
    {
        bool isAny = _lastRow >= 0 || HasNews;
        HasNews = false;
        return isAny && Add(new Snapshot(_lastRow + 1, _estimates, spent));
    }

    /// <summary>The model keeps the scale on which it was published.</summary>
    public (Findings Findings, RunStatistics Statistics) Conclude(StopReason stop, RunStatistics statistics)
    {
        bool fellQuiet = stop == StopReason.Finished;
        bool isFilter = IsFilter(_estimates);
        MeanEstimate mean = MeanOf(_estimates);
        MeanVector? vector = MeanVector.Of(_estimates);
        Standing standing = StandingOf(mean);
        Referee referee = isFilter ? _referee : new Referee(fit, "it is no filter", CancellationToken.None);
        Findings found = referee.Conclude(standing, fellQuiet ? _roll.WhyQuiet() : stop);

        found = found with
        {
            Model = found.Model with { Weights = standing.Weights, Powers = standing.Filter, Scale = 1 },
            Search = found.Search with { Passes = new PassChoice(PassMode.Samples, "a node program has no passes") },
            Checks = found.Checks with
            {
                Judgement = Reworded(found.Checks.Judgement),
                Uncertainty = new Uncertainty(null, null, null),
            },
            Notes = [.. state.Notes],
            Disagreement = _estimates.Any(estimate => estimate.HasFilter) ? mean.Disagreement : vector?.Disagreement,
            Program = new ProgramResult
            {
                IsFilter = isFilter,
                Vector = vector?.Values,
                Metrics = MeanVector.OfMetrics(_estimates),
                UnfinishedNodes = _roll.Unfinished,
                Estimates = Listed(fit.Topology, _estimates),
            },
        };
        string[] warnings =
        [
            .. statistics.Warnings,
            .. ProgramRules.UnusedLimits(fit.Plan.Options, NamesIterations, isFilter),
            .. _roll.Warnings(_estimates, fellQuiet, isFilter),
            .. isFilter ? FilterWarnings(mean) : VectorWarnings(vector),
        ];
        return (found, statistics with { Losses = Losses.None.WithNodes(_roll.Dead), Warnings = warnings });
    }

    /// <summary>A program that has published nothing is taken to have failed at a filter.</summary>
    private static bool IsFilter(NodeEstimate[] estimates) =>
        estimates.Any(estimate => estimate.HasFilter) || estimates.All(estimate => estimate.IsEmpty);

    private static IEnumerable<PublishedValue> Listed(Topology topology, NodeEstimate[] estimates) =>
        Enumerable
            .Range(0, topology.Count)
            .OrderBy(node => topology.GraphIndex[node])
            .SelectMany(node =>
                estimates[node].Listed(topology.Name(node), at => topology.Name(topology.Neighbours(node)[at]))
            );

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

    private bool Add(Snapshot snapshot)
    {
        (int iteration, NodeEstimate[] estimates, Spending spent) = snapshot;
        _lastRow = iteration;
        bool hasFilter = estimates.Any(estimate => estimate.HasFilter);
        MeanEstimate mean = MeanOf(estimates);
        Standing standing = StandingOf(mean);
        double nmse = hasFilter ? _referee.NmseOf(standing) : double.NaN;
        if (hasFilter && !double.IsFinite(nmse))
        {
            throw new ProgramException(
                $"The program has diverged: at iteration {iteration} its estimate is too large to be scored."
            );
        }

        var row = new IterationRecord(Name, iteration, nmse, Cost: nmse, spent.Messages, spent.Bytes)
        {
            Round = spent.Round,
            Seconds = spent.Seconds,
            Joules = spent.Joules,
            Disagreement = hasFilter ? mean.Disagreement : MeanVector.Of(estimates)?.Disagreement,
            Metrics = MeanVector.OfMetrics(estimates) is { Count: > 0 } metrics ? metrics : null,
        };
        state.Phase = "running the program";
        state.Record(new StateKey(Name), standing.AsDescent(nmse), row);
        return nmse <= fit.Plan.Options.TargetNmse;
    }

    private MeanEstimate MeanOf(NodeEstimate[] estimates) => new(Space, fit.Plan.Options.Order!.Value, estimates);

    private Standing StandingOf(MeanEstimate mean) =>
        new(Name, Space.Family, mean.Weights, Filter.FromTaps(mean.Taps), Steps: Math.Max(0, _lastRow));

    private IEnumerable<string> VectorWarnings(MeanVector? mean) =>
        mean is null && _estimates.Any(estimate => estimate.Vector.Length > 0)
            ? ["The nodes' vectors differ in length, so they have no mean."]
            : [];

    private static IEnumerable<string> FilterWarnings(MeanEstimate mean)
    {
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
