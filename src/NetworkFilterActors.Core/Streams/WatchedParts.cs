using NetworkFilterActors.Parts;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Streams;

/// <summary>Takes a watching node's share of the parts off its rows, just as a prediction does.</summary>
internal sealed class WatchedParts : IOwnParts
{
    private FittedParts _parts = new([]);
    private SmoothedRows? _smoothed;
    private bool _isSeries;

    /// <summary>What the parts add to an output when no outside input acts.</summary>
    private double _constant;

    /// <summary>For a series: the last value, and what the outside inputs then added to the next.</summary>
    private double _last;
    private double _push;

    public double Unit { get; private set; }

    public static void Write(FilterModel model, FittedParts parts, int node, Tape given)
    {
        FittedParts share = parts.At(node);
        given.List([.. share.All.Select(fitted => (double)ModelParts.KindOf(fitted.Part))]);
        Array.ForEach(share.All, fitted => given.List(fitted.Numbers[0]));
        given.List(SmoothedRows.NumbersOf(model.Dynamics, node));
    }

    public void SetUp(Tape given, NodeShare share)
    {
        _parts = new(Array.ConvertAll(given.List([]), kind => new FittedPart(Part.Kinds[(int)kind], [given.List([])])));
        (_isSeries, Unit, _constant) = (share.IsSeries, _parts.UnitAt(0), EffectOf((_, _) => 0));
        _smoothed = SmoothedRows.From(given.List([]));
    }

    public MeasuredRows Sample(MeasuredRows rows) =>
        _smoothed?.Sample(rows, t => (Reduced(rows, signal: 1, t), PushOf(rows, t) + _constant)) ?? rows;

    public (double[] Before, double[] After) Remove(MeasuredRows rows, double lastPlace)
    {
        if (_smoothed is not null)
        {
            return (rows.Signal(1).ToArray(), rows.Signal(2).ToArray());
        }

        (double[] before, double[] after) = (new double[rows.Count], new double[rows.Count]);
        for (int t = 0; t < rows.Count; t++)
        {
            (double place, double value) = (rows.Signal(0)[t], Reduced(rows, signal: 1, t));
            (_last, _push) = place == lastPlace + 1 ? (_last, _push) : (double.NaN, double.NaN);
            (before[t], after[t]) = _isSeries ? (_last, value - _push) : (value, Reduced(rows, signal: 2, t));
            after[t] -= _constant;
            (lastPlace, _last, _push) = (place, value, _isSeries ? PushOf(rows, t) : 0);
        }

        return (before, after);
    }

    public void Keep(Tape tape)
    {
        tape.Pass(ref _last);
        tape.Pass(ref _push);
        _smoothed?.Keep(tape);
    }

    private double Reduced(MeasuredRows rows, int signal, int t) =>
        _parts.All is []
            ? rows.Signal(signal)[t]
            : _parts.Remove(
                [
                    [rows.Signal(signal)[t]],
                ],
                (long)rows.Signal(0)[t]
            )[0][0];

    private double PushOf(MeasuredRows rows, int t) => EffectOf((index, _) => rows.Signal(2 + index)[t]) - _constant;

    private double EffectOf(OutsideInput outside)
    {
        double[] effect = [0];
        _parts.AddEffects(node: 0, effect, outside);
        return effect[0];
    }
}
