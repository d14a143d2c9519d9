namespace NetworkFilterActors.Watching;

/// <summary>
/// A program that handles each block of a stream in a fixed number of exchanges with its neighbours. Whoever waits asks
/// again, so loss changes no result. A neighbour that answers nothing is done without until it speaks again.
/// </summary>
internal abstract class BlockExchange : NodeProgram
{
    private const double ShortestWait = 0.002;
    private const double FirstWait = 0.05;
    private const double LongestWait = 2;
    private const double Backoff = 1.5;

    /// <summary>
    /// A neighbour is given up after both so many unanswered questions and so many seconds. The first outlasts heavy
    /// loss, and the second a busy host.
    /// </summary>
    private const int MostQuestions = 16;
    private const double MostSilence = 5;

    private Peer[] _peers = [];
    private double[]?[] _sent = [];
    private IEnumerator<double[]>? _script;
    private int _block;
    private int _step;
    private int _lacking;
    private double _patience = FirstWait;
    private double _wait;
    private double _roundTrip;
    private double _stepBegan;
    private double _alarmDue = double.PositiveInfinity;
    private int _alarms;
    private bool _hasAsked;
    private bool _wasHelped;

    private enum Kind
    {
        Values,
        Question,
        Repeat,

        /// <summary>The sender is alive, and has not reached that exchange.</summary>
        NotYet,

        /// <summary>The sender is past that exchange, and has nothing left of it.</summary>
        Gone,
    }

    public sealed override void Receive(Node node, int from, int tag, ReadOnlyMemory<double> values)
    {
        Label label = Label.Of(tag);
        Peer peer = _peers[from];
        (peer.Questions, peer.IsGivenUp) = (0, false);
        if (label.Kind == Kind.Question)
        {
            Answer(node, from, label);
            return;
        }

        if (label.Kind != Kind.Values)
        {
            _roundTrip += (node.Time - peer.AskedAt - _roundTrip) / 8;
        }

        if (
            label.Kind == Kind.NotYet
            || label.Step >= _sent.Length
            || Label.Age(peer.Blocks[label.Step], label.Block) <= 0
        )
        {
            return;
        }

        (peer.Blocks[label.Step], peer.Inbox[label.Step]) = (label.Block, values);
        if (peer.IsAwaited && (label.Block, label.Step) == (_block, _step))
        {
            _wasHelped |= label.Kind == Kind.Repeat;
            StopAwaiting(node, peer);
        }
    }

    public sealed override void Wake(Node node, int tag)
    {
        if (tag != _alarms)
        {
            return;
        }

        _alarmDue = double.PositiveInfinity;
        if (_script is not null && node.Time >= _stepBegan + 0.99 * _wait)
        {
            AskAgain(node);
        }

        SetAlarm(node);
    }

    public sealed override void Measure(Node node, MeasuredRows rows)
    {
        AdaptPatience();
        _block = Label.Shortened(rows.Block);
        Array.Clear(_sent);
        (_script, _step) = (Script(node, rows).GetEnumerator(), -1);
        Advance(node);
    }

    /// <param name="node">The node, at its start.</param>
    /// <param name="exchanges">How many each block has.</param>
    /// <param name="lastBlock">The last that it finished before a crash, or 0.</param>
    protected void Prepare(Node node, int exchanges, long lastBlock)
    {
        _block = Label.Shortened(lastBlock);
        _sent = new double[]?[exchanges];
        _peers = [.. node.Neighbours.Select(_ => new Peer(exchanges))];
    }

    /// <summary>
    /// The node's work on one block. It yields what it broadcasts, and goes on once its neighbours' have come.
    /// </summary>
    protected abstract IEnumerable<double[]> Script(Node node, MeasuredRows rows);

    /// <summary>A neighbour's numbers in the exchange that has just ended; empty if it has none.</summary>
    protected ReadOnlySpan<double> Heard(int neighbour) =>
        HasSent(_peers[neighbour]) ? _peers[neighbour].Inbox[_step].Span : [];

    /// <summary>Called when a neighbour is given up.</summary>
    protected abstract void NoteSilence(int neighbour);

    private bool HasSent(Peer peer) => peer.Blocks[_step] == _block;

    private void Advance(Node node)
    {
        while (_script!.MoveNext())
        {
            node.Broadcast(_sent[++_step] = _script.Current, new Label(_block, _step, Kind.Values).Tag);
            _lacking = 0;
            foreach (Peer peer in _peers)
            {
                peer.IsAwaited = !peer.IsGivenUp && !HasSent(peer);
                _lacking += peer.IsAwaited ? 1 : 0;
            }

            if (_lacking > 0)
            {
                (_stepBegan, _wait) = (node.Time, _patience);
                SetAlarm(node);
                return;
            }
        }

        _script = null;
    }

    private void StopAwaiting(Node node, Peer peer)
    {
        peer.IsAwaited = false;
        if (--_lacking == 0)
        {
            Advance(node);
        }
    }

    /// <summary>One timer serves many exchanges. Another is set only if it would ring too late.</summary>
    private void SetAlarm(Node node)
    {
        if (_script is not null && _stepBegan + _wait is var due && due < _alarmDue)
        {
            _alarmDue = due;
            node.SetTimer(Math.Max(0, due - node.Time), ++_alarms);
        }
    }

    private void AskAgain(Node node)
    {
        (_hasAsked, _stepBegan, _wait) = (true, node.Time, Math.Min(Backoff * _wait, LongestWait));
        foreach ((int neighbour, Peer peer) in _peers.Index().Where(entry => entry.Item.IsAwaited).ToArray())
        {
            peer.SilentSince = peer.Questions++ == 0 ? node.Time : peer.SilentSince;
            if (peer.Questions > MostQuestions && node.Time - peer.SilentSince > MostSilence)
            {
                peer.IsGivenUp = true;
                NoteSilence(neighbour);
                StopAwaiting(node, peer);
            }
            else
            {
                peer.AskedAt = node.Time;
                node.Send(neighbour, [], new Label(_block, _step, Kind.Question).Tag);
            }
        }
    }

    private void Answer(Node node, int asker, Label asked)
    {
        int age = Label.Age(asked.Block, _block);
        double[]? values = age == 0 ? _sent.ElementAtOrDefault(asked.Step) : null;
        Kind kind =
            values is not null ? Kind.Repeat
            : age < 0 || (age == 0 && _script is not null) ? Kind.NotYet
            : Kind.Gone;
        node.Send(asker, values, (asked with { Kind = kind }).Tag);
    }

    /// <summary>It asks sooner where asking has helped, and later where the values were only slow.</summary>
    private void AdaptPatience()
    {
        double factor =
            _wasHelped ? 0.5
            : _hasAsked ? Backoff
            : 1;
        _patience = Math.Min(Math.Max(factor * _patience, Math.Max(ShortestWait, 2 * _roundTrip)), LongestWait);
        (_hasAsked, _wasHelped) = (false, false);
    }

    /// <summary>A message's tag. The block's number wraps round.</summary>
    private readonly record struct Label(int Block, int Step, Kind Kind)
    {
        public const int Blocks = 1 << 22;

        public int Tag => (Block << 9) | (Step << 3) | (int)Kind;

        public static Label Of(int tag) => new(tag >> 9, (tag >> 3) & 63, (Kind)(tag & 7));

        public static int Shortened(long block) => (int)(block % Blocks);

        /// <summary>How many blocks the first lies before the second. A negative first one is before all.</summary>
        public static int Age(int block, int now) =>
            block < 0 ? 1 : ((now - block + Blocks / 2) & (Blocks - 1)) - Blocks / 2;
    }

    private sealed class Peer(int exchanges)
    {
        /// <summary>For each exchange, the latest block in which it has sent.</summary>
        public int[] Blocks { get; } = [.. Enumerable.Repeat(-1, exchanges)];

        public ReadOnlyMemory<double>[] Inbox { get; } = new ReadOnlyMemory<double>[exchanges];

        public bool IsAwaited { get; set; }

        public bool IsGivenUp { get; set; }

        public int Questions { get; set; }

        public double AskedAt { get; set; }

        public double SilentSince { get; set; }
    }
}
