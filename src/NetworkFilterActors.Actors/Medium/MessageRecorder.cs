using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>One copy of a message on its way. It has no time of arrival if it was lost.</summary>
internal readonly record struct Passage(int To, Message Message, double Sent, double? Arrived);

/// <summary>
/// Keeps stretches of the messages among a few nodes, for the report's diagram: the first, the last, and those around
/// each fault and recovery.
/// </summary>
internal sealed class MessageRecorder
{
    private const int MostNodes = 40;
    private const int Before = 200;
    private const int After = 1000;

    /// <summary>Keeps the report small, however much goes wrong.</summary>
    private const int MostKept = 10_000;

    private readonly Topology _topology;

    /// <summary>By address + 1.</summary>
    private readonly bool[] _isChosen;
    private readonly (long Id, Passage Passage)[] _latest = new (long, Passage)[Before];
    private readonly List<SampledMessage> _kept = [];
    private readonly Lock _gate = new();
    private double _from;
    private long _waiting;
    private int _wanted = After;

    /// <summary>
    /// Unless nodes are asked for, it takes those that the faults name, and then the ones nearest to them.
    /// </summary>
    public MessageRecorder(Topology topology, MediumSettings medium, IReadOnlyList<string> asked, TimeSpan? from)
    {
        (_topology, _from) = (topology, from?.TotalSeconds ?? double.PositiveInfinity);
        int Number(string name) =>
            Enumerable.Range(0, topology.Count).FirstOrDefault(node => topology.Name(node) == name, -1)
                is >= 0
                    and var node
                ? node
                : throw new InputException($"diagram-nodes names '{name}', which the graph does not have.");
        List<int> chosen =
        [
            .. asked
                .Select(Number)
                .Concat(
                    medium
                        .Rules.SelectMany(rule => rule.Nodes)
                        .Where(node => node >= 0)
                        .Take(asked.Count > 0 ? 0 : MostNodes / 4)
                )
                .DefaultIfEmpty(0)
                .Distinct(),
        ];
        for (int next = 0; next < chosen.Count && chosen.Count < MostNodes; next++)
        {
            chosen.AddRange([
                .. topology.Neighbours(chosen[next]).ToArray().Except(chosen).Take(MostNodes - chosen.Count),
            ]);
        }

        _isChosen = new bool[topology.Count + 1];
        chosen.Append(Message.Coordinator).ToList().ForEach(address => _isChosen[address + 1] = true);
    }

    public void Add(long id, Passage passage)
    {
        if (!_isChosen[passage.To + 1] || !_isChosen[passage.Message.From + 1])
        {
            return;
        }

        lock (_gate)
        {
            if (passage.Sent >= _from)
            {
                KeepLatest();
                (_from, _wanted) = (double.PositiveInfinity, MostKept / 2);
            }

            if (_wanted > 0)
            {
                _wanted--;
                Keep(id, passage);
            }
            else
            {
                _latest[_waiting++ % Before] = (id, passage);
            }
        }
    }

    /// <summary>Something has happened that a reader may want to follow.</summary>
    public void Pin()
    {
        lock (_gate)
        {
            if (_kept.Count < MostKept)
            {
                KeepLatest();
                _wanted = Math.Max(_wanted, After);
            }
        }
    }

    public MessageSample? Finish()
    {
        lock (_gate)
        {
            KeepLatest();
            return _kept.Count == 0 ? null : new MessageSample([.. _kept]);
        }
    }

    private void KeepLatest()
    {
        for (long at = Math.Max(0, _waiting - Before); at < _waiting; at++)
        {
            Keep(_latest[at % Before].Id, _latest[at % Before].Passage, followsGap: at > 0 && at == _waiting - Before);
        }

        _waiting = 0;
    }

    private void Keep(long id, Passage passage, bool followsGap = false)
    {
        int InGraph(int address) => address < 0 ? address : _topology.GraphIndex[address];
        _kept.Add(
            new SampledMessage(
                id,
                InGraph(passage.Message.From),
                InGraph(passage.To),
                passage.Message.LabelWith(_topology.Name),
                passage.Sent,
                passage.Arrived,
                followsGap
            )
        );
    }
}
