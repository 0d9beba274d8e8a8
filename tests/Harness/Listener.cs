namespace Cutpoint.Testing;

/// <summary>A server on a loopback port of its own, and a client for it.</summary>
public abstract class Listener : IAsyncDisposable
{
    protected Listener()
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            UseCookies = false,
        };
        Http = new HttpClient(handler) { BaseAddress = new Uri(Url) };
    }

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    public HttpClient Http { get; }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Http.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract Task StopAsync();
}
