using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>Samples the weights as the solver moves them, and adds them to the frames of a replay.</summary>
internal sealed class StepRecorder : IDisposable
{
    /// <summary>Keeps the report small, however long the fit.</summary>
    private const int MostSteps = 160;

    private readonly FixedCoordinator _coordinator;
    private readonly SolverState _state;
    private readonly long _earlierRounds;
    private readonly ReplayPart _part;
    private readonly EvenSample<(long Round, ReplayStep Step)> _steps = new(MostSteps);

    /// <summary>For each layout, the part's edge of each unknown that is on one.</summary>
    private readonly Dictionary<ShiftSpace, (int Unknown, int Edge)[]> _places = [];

    public StepRecorder(FixedCoordinator coordinator, SolverState state, ReplayPart part)
    {
        _coordinator = coordinator;
        _state = state;
        _part = part;
        _earlierRounds = state.Traffic.Rounds;
        state.Changed += Note;
    }

    /// <summary>The last frame shows the model.</summary>
    public Replay AddTo(Replay replay, FilterModel model, string start, double nmse)
    {
        ReplayFrame WithStep(ReplayFrame frame) =>
            frame with
            {
                Step = _steps.Items.LastOrDefault(step => step.Round <= frame.Round).Step,
            };

        double WeightOf(int edge)
        {
            (int a, int b) = model.Graph.Edges[edge];
            int[] directions = [model.Graph.IndexOfLink(model.Shift, a, b), model.Graph.IndexOfLink(model.Shift, b, a)];
            return directions.Where(link => link >= 0).Average(link => model.Weights[link]);
        }

        var last = new ReplayStep(start, nmse, InPercent([.. replay.Edges.Select(WeightOf)]));
        return replay with
        {
            Frames = [.. replay.Frames[..^1].Select(WithStep), replay.Frames[^1] with { Step = last }],
        };
    }

    public void Dispose() => _state.Changed -= Note;

    private static int[] InPercent(double[] weights)
    {
        const int Most = 999;
        double mean = weights.Select(Math.Abs).DefaultIfEmpty().Average() * (weights.Sum() < 0 ? -1 : 1);
        return Array.ConvertAll(weights, weight =>
            mean == 0 ? 0 : (int)Math.Clamp(Math.Round(100 * weight / mean), -Most, Most)
        );
    }

    private void Note(IterationRecord? iteration)
    {
        if (iteration is { } row)
        {
            _steps.Offer(() =>
                (
                    _state.Traffic.Rounds - _earlierRounds,
                    new ReplayStep(row.Start, row.Nmse, InPercent(OnThePart(_state.Latest!.Point.Weights.Values)))
                )
            );
        }
    }

    private double[] OnThePart(double[] unknowns)
    {
        ShiftSpace space = _coordinator.LayoutOf(unknowns.Length);
        (int Unknown, int Edge)[] places = _places.GetOrAdd(space, () =>
            [
                .. _part
                    .Edges.Index()
                    .SelectMany(edge => space.UnknownsOn(edge.Item.Low, edge.Item.High).Select(p => (p, edge.Index))),
            ]
        );

        ILookup<int, double> byEdge = places.ToLookup(place => place.Edge, place => unknowns[place.Unknown]);
        return [.. _part.Edges.Select((_, edge) => byEdge[edge].Average())];
    }
}
