using System.Net;
using System.Net.Sockets;
using System.Text;
using Npgsql;

namespace Cutpoint.Tests.Support;

/// <summary>Stands between the service and the test's PostgreSQL, and can swallow the reply to a commit.</summary>
public sealed class CuttingProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly NpgsqlConnectionStringBuilder server;
    private string cutAt;

    public CuttingProxy(string connectionString)
    {
        server = new NpgsqlConnectionStringBuilder(connectionString);
        listener.Start();
        ConnectionString = new NpgsqlConnectionStringBuilder(connectionString) { Host = "127.0.0.1", Port = ((IPEndPoint)listener.LocalEndpoint).Port, SslMode = SslMode.Disable }.ToString();
        _ = Task.Run(AcceptAsync);
    }

    public string ConnectionString { get; }

    /// <summary>Closes the connection in place of the next reply that holds this text.</summary>
    public void CutAt(string reply) => Volatile.Write(ref cutAt, reply);

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        // Ends with an exception when the listener is disposed.
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync());
    }

    private async Task RelayAsync(TcpClient client)
    {
        using var inner = client;
        using var outer = new TcpClient(server.Host, server.Port);
        _ = client.GetStream().CopyToAsync(outer.GetStream());
        var buffer = new byte[65536];
        for (int read; (read = await outer.GetStream().ReadAsync(buffer)) > 0;)
        {
            if (Volatile.Read(ref cutAt) is { } text && Encoding.Latin1.GetString(buffer, 0, read).Contains(text) && Interlocked.Exchange(ref cutAt, null) is not null)
                return;
            await client.GetStream().WriteAsync(buffer.AsMemory(0, read));
        }
    }
}
