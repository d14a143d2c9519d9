using System.Globalization;

namespace NetworkFilterActors.Leaderless;

/// <summary>
/// A program that works in numbered exchanges with its neighbours, and resends nothing. A node that has waited too long
/// only says which exchange it has reached, and from that its neighbours know which messages were lost.
/// </summary>
internal abstract class Lockstep : NodeProgram
{
    /// <summary>
    /// A neighbour that is silent through so many waits in a row is not waited for, until it speaks again.
    /// </summary>
    private const int MostSilences = 16;

    private const double Backoff = 1.5;

    private Peer[] _peers = [];
    private IEnumerator<int>? _script;
    private double _startedAt;
    private double _firstWait;
    private double _wait;
    private int _timers;

    /// <summary>The number of the exchange that is under way.</summary>
    protected int Exchange { get; set; }

    public sealed override void Start(Node node)
    {
        _peers = [.. node.Neighbours.Select(_ => new Peer())];
        (_startedAt, _firstWait) = (node.Time, Option(node, "wait", 0.01));
        _script = Script(node).GetEnumerator();
        Advance(node);
    }

    /// <summary>Numbers come under the number of their exchange, and a bare tag says how far the sender is.</summary>
    public sealed override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
    {
        if (
            tag == 0
            && _peers.All(peer => peer.Reached < 0)
            && node.Time - _startedAt is var transit
            && 2 * transit > _firstWait
        )
        {
            // The links are slower than expected. The first message has shown by how much.
            _firstWait = 2 * transit;
        }

        Peer peer = _peers[from];
        (peer.Reached, peer.Silences) = (Math.Max(peer.Reached, tag), 0);
        if (_script is null)
        {
            AnswerAfterTheEnd(node, from, tag, values);
            return;
        }

        if (!values.IsEmpty && tag >= Exchange)
        {
            peer.Inbox[tag] = values;
        }

        if (IsComplete())
        {
            Advance(node);
        }
    }

    public sealed override void Wake(Node node, int tag)
    {
        if (tag != _timers || _script is null)
        {
            return;
        }

        Array.ForEach(_peers, peer => peer.Silences += peer.Reached < Exchange ? 1 : 0);
        if (IsComplete())
        {
            Advance(node);
            return;
        }

        node.Broadcast([], Exchange);
        node.SetTimer(_wait *= Backoff, ++_timers);
    }

    protected static double Option(Node node, string name, double usual) =>
        !node.Facts.Options.TryGetValue(name, out string? text) ? usual
        : double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1e8 ? value
        : throw new ProgramException($"its option {name} is '{text}', but must be a number above 0.");

    /// <summary>
    /// The node's whole life. It sends under the tag <see cref="Exchange"/>, and yields that to wait for the
    /// neighbours.
    /// </summary>
    protected abstract IEnumerable<int> Script(Node node);

    /// <summary>A neighbour's numbers in this exchange; empty if they were lost.</summary>
    protected ReadOnlyMemory<double> Heard(int neighbour) => _peers[neighbour].Inbox.GetValueOrDefault(Exchange);

    protected bool IsGivenUp(int neighbour) => _peers[neighbour].Silences >= MostSilences;

    private bool IsComplete() =>
        Array.TrueForAll(_peers, peer => peer.Reached >= Exchange || peer.Silences >= MostSilences);

    private void Advance(Node node)
    {
        do
        {
            if (!_script!.MoveNext())
            {
                _script = null;
                return;
            }

            Array.ForEach(_peers, peer => peer.Inbox.Remove(Exchange - 1));
        } while (IsComplete());

        node.SetTimer(_wait = _firstWait, ++_timers);
    }

    /// <summary>Spares a neighbour that missed the last message its waits.</summary>
    private void AnswerAfterTheEnd(Node node, int from, int tag, ReadOnlyMemory<double> values)
    {
        if (values.IsEmpty && tag < Exchange)
        {
            node.Send(from, [], Exchange);
        }
    }

    private sealed class Peer
    {
        /// <summary>The last exchange for which it is known to have sent.</summary>
        public int Reached { get; set; } = -1;

        public int Silences { get; set; }

        public Dictionary<int, ReadOnlyMemory<double>> Inbox { get; } = [];
    }
}
