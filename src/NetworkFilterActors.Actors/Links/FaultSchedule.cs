using Akka.Actor;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// Makes the plan's faults act at their times and rounds, whether or not any message is sent then. It opens and closes
/// windows, changes the nodes' machines, and crashes the actors of this process. Any thread may call it.
/// </summary>
internal sealed class FaultSchedule
{
    private const int MostNamedNodes = 100;

    private readonly FaultRule[] _rules;
    private readonly Clock _clock;
    private readonly NetworkMonitor _monitor;
    private readonly Mailboxes _mailboxes;
    private readonly Lock _gate = new();

    /// <summary>By address + 1; null if no fault touches a node.</summary>
    private readonly Machine[]? _machines;

    /// <summary>By rule: whether its window is open, or its crash has happened.</summary>
    private readonly bool[] _hasBegun;

    private RoundMark _latest;
    private bool _isStarted;

    public FaultSchedule(MediumSettings settings, Clock clock, NetworkMonitor monitor, Mailboxes mailboxes)
    {
        (_rules, _clock, _monitor, _mailboxes) = (settings.Rules, clock, monitor, mailboxes);
        _hasBegun = new bool[_rules.Length];
        _machines = _rules.Any(rule => rule.Type is not LinkFault)
            ? [.. Enumerable.Range(0, settings.Nodes + 1).Select(_ => new Machine())]
            : null;
        ReviewAll();
    }

    /// <summary>No fault strikes in this round.</summary>
    public bool IsSuspended => _latest.SuspendsFaults;

    public bool TouchesNodes => _machines is not null;

    /// <summary>Null if no fault touches a node.</summary>
    public Machine? MachineOf(int address) => _machines?[address + 1];

    public bool IsDown(int address) => _machines is not null && _clock.Now < _machines[address + 1].DownUntil;

    public bool Holds(FaultRule rule) => !IsSuspended && rule.IsActive(_monitor.Round, _clock.Now);

    /// <summary>The actors of this process exist, and the run begins.</summary>
    public void Start()
    {
        lock (_gate)
        {
            if (_isStarted || _rules.Length == 0)
            {
                return;
            }

            _isStarted = true;
            foreach ((int index, FaultRule rule) in _rules.Index())
            {
                if (_hasBegun[index])
                {
                    Show(rule, "begins");
                }

                ReviewAt(rule.From, index);
                ReviewAt(rule.Until, index);
            }

            _monitor.RoundChanged += OnNewRound;
            ReviewAll();
        }
    }

    /// <summary>Faults are scheduled by rounds too, and a process learns of those from the messages.</summary>
    public void NoteRound(Message message)
    {
        if (message.Opens is { } mark && mark.Round > _latest.Round)
        {
            _latest = mark;
            _monitor.Round = Math.Max(_monitor.Round, mark.Round);
        }
    }

    /// <summary>
    /// A crash in a round comes with a random message to its victim, so that it can fall anywhere in the round.
    /// Otherwise it comes when the round ends.
    /// </summary>
    public void PerhapsCrash(int index, int to, Message message, SeededRandom random)
    {
        if (!_hasBegun[index] && VictimOf(_rules[index]) == to && !IsDown(to))
        {
            bool isOverdue = IsDue(_rules[index], _clock.Now);
            if (isOverdue || random.Chance(message.Is(Handling.BetweenNeighbours) ? 0.1 : 0.3))
            {
                Crash(index, to);
            }
        }
    }

    private void ReviewAt(double time, int index)
    {
        if (time > _clock.Now && time < double.MaxValue / 2)
        {
            _clock.After(time - _clock.Now, () => Review(index, Math.Max(time, _clock.Now)));
        }
    }

    /// <summary>
    /// A crash waits for the event that began the round, since its victim may be in the middle of that.
    /// </summary>
    private void OnNewRound()
    {
        foreach ((int index, FaultRule rule) in _rules.Index())
        {
            if (!rule.IsCrash)
            {
                Review(index, _clock.Now);
            }
            else if (!_hasBegun[index] && IsDue(rule, _clock.Now))
            {
                _clock.After(0, () => Review(index, _clock.Now));
            }
        }
    }

    private void ReviewAll()
    {
        for (int index = 0; index < _rules.Length; index++)
        {
            Review(index, _clock.Now);
        }
    }

    private void Review(int index, double now)
    {
        FaultRule rule = _rules[index];
        lock (_gate)
        {
            if (rule.IsCrash)
            {
                CrashIfDue(index, now);
            }
            else if (rule.IsActive(_monitor.Round, now) != _hasBegun[index])
            {
                _hasBegun[index] = !_hasBegun[index];
                Turn(rule, isOn: _hasBegun[index]);
            }
        }
    }

    private void Turn(FaultRule rule, bool isOn)
    {
        if (rule.Type is NodeFault fault)
        {
            Action<FaultRule, Machine> change = isOn ? fault.Begin : fault.End;
            rule.Nodes.ToList().ForEach(node => change(rule, MachineOf(node)!));
            if (isOn && fault.StrikesAtOnce)
            {
                _monitor.Fired(rule.Source, fault);
            }
        }

        Show(rule, isOn ? "begins" : "ends");
    }

    /// <summary>Every process follows the plan, and the coordinator's puts it on the timeline.</summary>
    private void Show(FaultRule rule, string change)
    {
        if (_isStarted && _mailboxes.Has(Message.Coordinator))
        {
            _monitor.Event(
                rule.Type.Name,
                change,
                among: [.. rule.Nodes.Order().Take(MostNamedNodes)],
                isOneWay: rule.OneWay
            );
        }
    }

    private bool IsDue(FaultRule rule, double now) =>
        rule.IsActive(_monitor.Round, now) && (rule.IsTimed || _monitor.Round > rule.FromRound);

    private int? VictimOf(FaultRule rule) => rule.IsOnLeader ? _monitor.Leader : rule.Nodes.First();

    /// <summary>A victim that is down already crashes again when it is back.</summary>
    private void CrashIfDue(int index, double now)
    {
        FaultRule rule = _rules[index];
        bool isDue = _isStarted && !_hasBegun[index] && !IsSuspended && IsDue(rule, now);
        if (!isDue || VictimOf(rule) is not { } victim || !_mailboxes.Has(victim))
        {
            return;
        }

        if (MachineOf(victim)!.DownUntil is var back && now < back)
        {
            ReviewAt(back, index);
        }
        else
        {
            Crash(index, victim);
        }
    }

    private void Crash(int index, int victim)
    {
        FaultRule rule = _rules[index];
        lock (_gate)
        {
            if (_hasBegun[index])
            {
                return;
            }

            _hasBegun[index] = true;
            MachineOf(victim)!.Crash(_clock.Now, rule.Downtime, ((Crash)rule.Type).TakesStorage);
        }

        _monitor.Fired(rule.Source, rule.Type);
        if (rule.IsForGood)
        {
            _monitor.Event("death", "", victim);
        }
        else if (rule.Downtime > 0)
        {
            _monitor.Event("down", "", victim);
            _clock.After(rule.Downtime, () => _monitor.Event("back", "", victim));
        }

        _monitor.Pending?.Create();
        _mailboxes.Tell(victim, Kill.Instance);
    }
}
