using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Serving;

/// <summary>
/// Holds the service's addresses while a migration keeps it from starting, so that an orchestrator sees it alive and
/// not ready. As a hosted service, it hands them over just before the real server binds them.
/// </summary>
internal sealed class StartupListener(IConfiguration configuration) : IHostedService
{
    // A copy, since the builder may still be changing its own.
    private readonly IConfiguration settings = new ConfigurationBuilder()
        .AddInMemoryCollection(configuration.AsEnumerable())
        .Build();

    private Task<WebApplication?>? listening;

    /// <summary>Does nothing after the first call.</summary>
    public void Listen() => listening ??= Task.Run(TryListenAsync);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        if (listening is null || await listening is not { } app)
            return;

        await app.StopAsync(cancellationToken);
        await app.DisposeAsync();
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static Task AnswerAsync(HttpContext context) =>
        context.Request.Path.Value?.EndsWith("/health/live", StringComparison.OrdinalIgnoreCase) is true
            ? context.Response.WriteAsJsonAsync(Health.Live)
            : Problems.WriteAsync(
                context,
                Problem.Of(
                    new Failure(
                        ErrorCode.NotReady,
                        "The database is being migrated to this version. Try again shortly."
                    )
                )
            );

    private async Task<WebApplication?> TryListenAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Configuration.AddConfiguration(settings);
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        builder.WebHost.UseKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Configure(settings.GetSection("Kestrel"));
        });
        var app = builder.Build();
        app.Run(AnswerAsync);
        try
        {
            await app.StartAsync();
            return app;
        }
        catch (Exception error) when (Server.IsFailureToListen(error))
        {
            // The real server will meet the same, and report it.
            await app.DisposeAsync();
            return null;
        }
    }

    /// <summary>The usual lifetime would take SIGTERM for this listener alone, and the process would go on.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
