using System.Net;
using System.Net.Sockets;

namespace NetworkFilterActors.Tests;

internal static class Ports
{
    /// <summary>One that nothing listens on at the moment.</summary>
    public static int Free()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
