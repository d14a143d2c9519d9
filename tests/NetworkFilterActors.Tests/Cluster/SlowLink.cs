using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>Forwards some ports of 127.0.0.3 to those of 127.0.0.2, at one shared rate in each direction.</summary>
internal sealed class SlowLink : IDisposable
{
    public const string Flags = "--bind 127.0.0.2 --advertise 127.0.0.3";

    private readonly TcpListener[] _listeners;
    private readonly double _bitsPerSecond;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly double[] _freeAt = new double[2];

    public SlowLink(int ports, double bitsPerSecond)
    {
        _bitsPerSecond = bitsPerSecond;
        _listeners = [.. Enumerable.Range(0, ports).Select(_ => new TcpListener(IPAddress.Parse("127.0.0.3"), 0))];
        Array.ForEach(_listeners, listener => listener.Start());
        Ports = Array.ConvertAll(_listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        _ = Task.WhenAll(_listeners.Zip(Ports, AcceptAsync));
    }

    public int[] Ports { get; }

    public void Dispose() => Array.ForEach(_listeners, listener => listener.Dispose());

    private async Task AcceptAsync(TcpListener listener, int port)
    {
        while (true)
        {
            _ = ForwardAsync(await listener.AcceptTcpClientAsync(), port);
        }
    }

    private async Task ForwardAsync(TcpClient accepted, int port)
    {
        using TcpClient near = accepted;
        using var far = new TcpClient { NoDelay = true };
        near.NoDelay = true;
        await far.ConnectAsync(IPAddress.Parse("127.0.0.2"), port);
        await Task.WhenAny(
            PumpAsync(near.GetStream(), far.GetStream(), 0),
            PumpAsync(far.GetStream(), near.GetStream(), 1)
        );
    }

    private async Task PumpAsync(NetworkStream from, NetworkStream to, int direction)
    {
        byte[] buffer = new byte[8192];
        while (await from.ReadAsync(buffer) is > 0 and var length)
        {
            await Task.Delay(TimeSpan.FromSeconds(Reserve(direction, length)));
            await to.WriteAsync(buffer.AsMemory(0, length));
        }
    }

    /// <summary>The seconds until so many more bytes have passed. A late timer may be made up for.</summary>
    private double Reserve(int direction, int bytes)
    {
        lock (_freeAt)
        {
            double now = _clock.Elapsed.TotalSeconds;
            _freeAt[direction] = Math.Max(_freeAt[direction], now - 0.02) + 8.0 * bytes / _bitsPerSecond;
            return Math.Max(0, _freeAt[direction] - now);
        }
    }
}
