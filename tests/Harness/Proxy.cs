using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Npgsql;

namespace Cutpoint.Testing;

/// <summary>
/// An address on loopback in front of a test's PostgreSQL. It can move to another server, and its connections can be
/// cut or go silent.
/// </summary>
public sealed class Proxy : IDisposable
{
    /// <summary>How PostgreSQL ends each reply inside a transaction.</summary>
    public const string InTransaction = "Z\0\0\0\u0005T";

    // The length of the message that ends a batch.
    private const int SyncBytes = 5;

    private readonly TcpListener listener = new(IPAddress.Loopback, Loopback.FreePort());
    private readonly ConcurrentDictionary<Link, bool> links = new();
    private readonly NpgsqlConnectionStringBuilder server;
    private Cutting cutAt;

    public Proxy(string connectionString)
    {
        server = new NpgsqlConnectionStringBuilder(connectionString);
        Target = server.Port;
        listener.Start();
        ConnectionString = new NpgsqlConnectionStringBuilder(connectionString)
        {
            Host = "127.0.0.1",
            Port = Port,
            SslMode = SslMode.Disable,
        }.ToString();
        _ = Task.Run(AcceptAsync);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public string ConnectionString { get; }

    /// <summary>
    /// The port to which new connections go; null refuses them. Old connections stay where they are, as when a name in
    /// DNS moves.
    /// </summary>
    public int? Target { get; set; }

    /// <summary>New connections are accepted, and then nothing more happens.</summary>
    public bool IsSilent { get; set; }

    /// <summary>A connection that sends this text goes silent just before the end of its batch.</summary>
    public string StallAt { get; set; }

    /// <summary>The reply that <see cref="CutAt"/> waits for has not come.</summary>
    public bool IsWaitingToCut => Volatile.Read(ref cutAt) is not null;

    public int SilentConnections => links.Keys.Count(link => link.IsSilent);

    /// <summary>Closes the connection in place of the next reply that holds this text.</summary>
    /// <param name="afterSending">Only on a connection that sends this first, and so on none of the background work.</param>
    /// <param name="passing">How many such replies get through first.</param>
    public void CutAt(string reply, string afterSending = null, int passing = 0) =>
        Volatile.Write(ref cutAt, new Cutting(reply, afterSending, passing));

    /// <summary>The open connections carry nothing more, not even their closing.</summary>
    public void Silence()
    {
        foreach (var link in links.Keys)
            link.IsSilent = true;
    }

    public void Cut(bool onlySilent = false)
    {
        foreach (var link in links.Keys.Where(link => link.IsSilent || !onlySilent))
            Close(link);
    }

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private static bool Holds(Memory<byte> bytes, string text) =>
        text is not null && bytes.Span.IndexOf(Encoding.UTF8.GetBytes(text)) >= 0;

    private async Task AcceptAsync()
    {
        // Ends with an exception when the listener is disposed.
        while (true)
            _ = RelayAsync(new Link(await listener.AcceptTcpClientAsync()) { IsSilent = IsSilent });
    }

    private async Task RelayAsync(Link link)
    {
        links[link] = true;
        try
        {
            if (!link.IsSilent && Target is { } port)
            {
                link.Client.NoDelay = true;
                await link.Server.ConnectAsync(server.Host, port);
                await Task.WhenAny(SendOnAsync(link), ReplyAsync(link));
            }
        }
        finally
        {
            if (!link.IsSilent)
                Close(link);
        }
    }

    private async Task SendOnAsync(Link link)
    {
        var buffer = new byte[65536];
        while (await link.Client.GetStream().ReadAsync(buffer) is > 0 and var read && !link.IsSilent)
        {
            if (Volatile.Read(ref cutAt) is { } cutting && Holds(buffer.AsMemory(0, read), cutting.AfterSending))
                link.MarkedBy = cutting;

            var stalls = Holds(buffer.AsMemory(0, read), StallAt);
            link.IsSilent |= stalls;
            await link.Server.GetStream().WriteAsync(buffer.AsMemory(0, stalls ? read - SyncBytes : read));
        }
    }

    private async Task ReplyAsync(Link link)
    {
        var buffer = new byte[65536];
        while (await link.Server.GetStream().ReadAsync(buffer) is > 0 and var read && !link.IsSilent)
        {
            if (
                Volatile.Read(ref cutAt) is { } cutting
                && (cutting.AfterSending is null || link.MarkedBy == cutting)
                && Holds(buffer.AsMemory(0, read), cutting.Reply)
                && cutting.IsDue()
                && Interlocked.Exchange(ref cutAt, null) is not null
            )
            {
                return;
            }

            await link.Client.GetStream().WriteAsync(buffer.AsMemory(0, read));
        }
    }

    private void Close(Link link)
    {
        links.TryRemove(link, out _);
        link.Dispose();
    }

    private sealed record Cutting(string Reply, string AfterSending, int Passing)
    {
        private int seen;

        public bool IsDue() => Interlocked.Increment(ref seen) > Passing;
    }

    private sealed class Link(TcpClient client) : IDisposable
    {
        public TcpClient Client => client;

        public TcpClient Server { get; } = new() { NoDelay = true };

        public bool IsSilent { get; set; }

        public Cutting MarkedBy { get; set; }

        public void Dispose()
        {
            client.Dispose();
            Server.Dispose();
        }
    }
}
