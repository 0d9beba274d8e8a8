using System.Net;
using System.Net.Sockets;

namespace Cutpoint.Testing;

public static class Loopback
{
    // Below the ports that the system hands to outgoing connections, so that none takes one between the check and its
    // use.
    private static int next = 20_000 + (Environment.ProcessId % 50 * 200);

    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref next));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Try the next.
            }
        }
    }
}
