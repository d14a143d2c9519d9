using System.Diagnostics;
using NetworkFilterActors.Programs;
using Serilog;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>Notices a program that does not return from an event, or that ends this process in one.</summary>
internal sealed class HangGuard : IDisposable
{
    private const int BadInput = 2;

    private readonly IProgramSource _source;
    private readonly double _patience;
    private readonly Action<string> _complain;
    private readonly ThreadLocal<Post> _posts = new(() => new Post(), trackAllValues: true);

    /// <param name="source">The program.</param>
    /// <param name="patience">The real seconds that one event may take.</param>
    /// <param name="complain">Told of a hang.</param>
    public HangGuard(IProgramSource source, double patience, Action<string> complain)
    {
        (_source, _patience, _complain) = (source, patience, complain);
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    /// <summary>The calling thread's, for the time in which it runs a program.</summary>
    public Post Own => _posts.Value!;

    public void Look()
    {
        foreach (Post post in _posts.Values)
        {
            if (post.SecondsStuck() > _patience && _source.SecondsSilent > _patience && post.Actor is { } actor)
            {
                post.Leave();
                _complain(actor.Blame($"it has not answered in {_patience:0.###} s. {_source.WhyHung}"));
            }
        }
    }

    public void Dispose() => AppDomain.CurrentDomain.ProcessExit -= OnExit;

    private void OnExit(object? sender, EventArgs ending)
    {
        if (_posts.Values.Select(post => post.Actor).OfType<ProgramActor>().FirstOrDefault() is { } actor)
        {
            Log.Error("{Failure:l}", actor.Blame("the process was ended."));
            Environment.ExitCode = BadInput;
        }
    }

    /// <summary>Which node's program one thread is in.</summary>
    internal sealed class Post
    {
        private volatile ProgramActor? _actor;
        private long _entries;
        private (long Entries, long Timestamp) _seen = (-1, 0);

        public int Thread { get; } = Environment.CurrentManagedThreadId;

        public ProgramActor? Actor => _actor;

        public void Enter(ProgramActor actor)
        {
            _entries++;
            _actor = actor;
        }

        public void Leave() => _actor = null;

        /// <summary>For how long the looks have found it in the same event.</summary>
        public double SecondsStuck()
        {
            long entries = Volatile.Read(ref _entries);
            _seen = entries == _seen.Entries ? _seen : (entries, Stopwatch.GetTimestamp());
            return Stopwatch.GetElapsedTime(_seen.Timestamp).TotalSeconds;
        }
    }
}
