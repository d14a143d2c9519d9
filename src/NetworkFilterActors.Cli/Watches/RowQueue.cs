using System.Threading.Channels;
using NetworkFilterActors.Formats.Streams;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>Reads rows ahead on a thread of its own, so that a pipe that is silent holds nothing else up.</summary>
internal sealed class RowQueue
{
    private const int MostRows = 32;

    private readonly Channel<ReadRow> _rows = Channel.CreateBounded<ReadRow>(MostRows);
    private readonly Task _reading;

    public RowQueue(IEnumerable<ReadRow> rows, CancellationToken cancellation) =>
        _reading = Task.Factory.StartNew(
            () => Fill(rows, cancellation),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    /// <summary>Null at the end. It calls back now and then while it waits.</summary>
    public ReadRow? Take(Action whileIdle, CancellationToken cancellation)
    {
        const int IdleMilliseconds = 250;
        Task<bool> waiting = _rows.Reader.WaitToReadAsync(cancellation).AsTask();
        while (Task.WaitAny([waiting], IdleMilliseconds, cancellation) < 0)
        {
            whileIdle();
        }

        if (_rows.Reader.TryRead(out ReadRow? row))
        {
            return row;
        }

        _reading.WaitAsync(cancellation).GetAwaiter().GetResult();
        return null;
    }

    private void Fill(IEnumerable<ReadRow> rows, CancellationToken cancellation)
    {
        try
        {
            foreach (ReadRow row in rows)
            {
                _rows.Writer.WriteAsync(row, cancellation).AsTask().GetAwaiter().GetResult();
            }
        }
        finally
        {
            _rows.Writer.Complete();
        }
    }
}
