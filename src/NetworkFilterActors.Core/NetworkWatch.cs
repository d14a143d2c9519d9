using System.Threading.Channels;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Streams;

namespace NetworkFilterActors;

/// <summary>
/// Follows a live network with a fitted model, and names the edge or the sensor that changed. The nodes do so by
/// messages to their neighbours.
/// </summary>
/// <param name="model">The model that held before the stream.</param>
/// <param name="engine">Where the nodes run. It must have actors.</param>
/// <param name="options">Null for the defaults.</param>
public sealed class NetworkWatch(FilterModel model, Engine engine, WatchOptions? options = null)
{
    private WatchFeed? _feed;
    private IReadOnlyList<string> _warnings = [];

    /// <summary>The model with the weights as they are now.</summary>
    public FilterModel Model => _feed?.Model ?? model;

    /// <summary>Whether the calibration's rows fitted the model; null until they have come.</summary>
    public bool? Fits => _feed?.State.Fits;

    /// <summary>What the nodes could not watch or explain: the latest thousand.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The network's side, once the stream has ended.</summary>
    public RunStatistics Statistics { get; private set; } = new();

    /// <summary>Watches one stream from its calibration on, and gives each alarm as soon as it is known.</summary>
    /// <param name="rows">The stream. It may be endless.</param>
    /// <param name="cancellation">Ends the watch with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">A row or an option does not suit the model.</exception>
    public async IAsyncEnumerable<WatchAlarm> AlarmsAsync(
        IAsyncEnumerable<StreamRow> rows,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using IEnumerator<StreamRow> source = rows.ToBlockingEnumerable(stop.Token).GetEnumerator();
        Channel<WatchAlarm> alarms = Channel.CreateUnbounded<WatchAlarm>();
        WatchFeed feed = _feed = new WatchFeed(model, options ?? new(), new Client(this, source, alarms.Writer));
        Task running = Task.Factory.StartNew(
            () => Run(feed, alarms.Writer, stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            await foreach (WatchAlarm alarm in alarms.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return alarm;
            }

            await running.ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Run(WatchFeed feed, ChannelWriter<WatchAlarm> alarms, CancellationToken cancellation)
    {
        try
        {
            feed.Run(engine, cancellation);
            Statistics = feed.Count(engine.Traits.Precision ?? Rounding.FullPrecision) with
            {
                Traffic = feed.State.Traffic,
            };
        }
        finally
        {
            alarms.Complete();
        }
    }

    private sealed class Client(NetworkWatch watch, IEnumerator<StreamRow> rows, ChannelWriter<WatchAlarm> writer)
        : IWatchClient
    {
        /// <summary>The caller may use its arrays again for the next row.</summary>
        public StreamRow? NextRow(CancellationToken cancellation) =>
            rows.MoveNext() && rows.Current is var row
                ? row with
                {
                    X = [.. row.X],
                    Y = row.Y?.ToArray(),
                    Drives = [.. row.Drives.Select(drive => drive.ToArray())],
                }
                : null;

        public void BlockEnded(StreamRow? last, IReadOnlyList<WatchAlarm> alarms) =>
            alarms.ToList().ForEach(alarm => writer.TryWrite(alarm));

        public void Warn(string warning) => watch._warnings = [.. watch._warnings.TakeLast(999), warning];
    }
}
