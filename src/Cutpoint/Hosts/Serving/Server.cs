using System.Net.Sockets;
using System.Text.Json.Serialization;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.ApiKeys;
using Cutpoint.Features.Audit;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Features.CdsHooks;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Erasing;
using Cutpoint.Features.Importing;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Models;
using Cutpoint.Features.Outcomes;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Sqlite;
using Serilog;

namespace Cutpoint.Hosts.Serving;

/// <summary>Puts the service together.</summary>
internal static class Server
{
    private const string DefaultUrl = "http://localhost:5080";

    /// <summary>
    /// Reads the usual configuration sources once; watching them would watch the whole working folder.
    /// </summary>
    public static WebApplicationBuilder CreateBuilder(string[] settings) =>
        WebApplication.CreateBuilder(["hostBuilder:reloadConfigOnChange=false", .. settings]);

    public static async Task RunAsync(WebApplicationBuilder builder, TimeProvider? clock = null)
    {
        await using var app = await BuildAsync(builder, clock);
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is StartupException || IsFailureToListen(error))
        {
            // The background services have started, and would report being cut off as a failure of their own.
            await app.StopAsync();
            throw error as StartupException
                ?? new StartupException($"Cannot listen: {error.Message.ReplaceLineEndings(" ")}", error);
        }

        await app.WaitForShutdownAsync();
    }

    public static bool IsFailureToListen(Exception error) =>
        error is IOException or FormatException or InvalidOperationException or ArgumentException or SocketException;

    public static async Task<WebApplication> BuildAsync(WebApplicationBuilder builder, TimeProvider? clock = null)
    {
        var options = ServiceOptions.From(builder.Configuration);
        Logging.Configure(builder.Configuration, options.LogFormat);
        UseDefaultUrl(builder);

        // The database and the routes each take about half of a start, so they are made ready side by side.
        var database = ConfiguredDatabase.Of(builder.Configuration, options);
        var meanwhile = new StartupListener(builder.Configuration);
        var upToDate = Task.Run(() => BringUpToDateAsync(database, meanwhile));

        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;

            // Runs for each address before it is bound, however it was configured.
            kestrel.ConfigureEndpointDefaults(address =>
            {
                if (kestrel.ApplicationServices.GetRequiredService<KeyRing>().IsOpen)
                    OpenMode.CheckAddress(address.EndPoint);
            });
        });

        // Each of the two writers can block a thread: SQLite on the disk, and either in a refit. On SQLite so does each
        // scan.
        var blockedThreads = 2 + (database is SqliteDatabase ? Scanner.MaxAtOnce : 0);
        ThreadPool.SetMinThreads(Environment.ProcessorCount + blockedThreads, 1);

        builder
            .Services.AddSerilog()
            .AddOperations(database, options, clock)
            .AddHostedService<Housekeeping>()
            .AddWorker<DatabaseMonitor>()
            .AddWorker<LogFollower>()
            .AddHostedService(services => services.GetRequiredService<DayRollover>())
            .AddHostedService(services => services.GetRequiredService<ScoreConverter>())
            .AddHostedService(services => services.GetRequiredService<CheckpointWriter>())
            .AddWorker<WarningMonitor>()
            .AddHostedService<BacktestRunner>()
            .AddWorker<KeyRing>()
            .AddHostedService(_ => meanwhile)
            .AddSingleton<AccessControl>()
            .AddSingleton<CdsClients>()
            .AddSingleton<CdsService>()
            .AddCors()
            .AddForwardedPrefix()
            .AddTelemetry(builder.Configuration)
            .ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict)
            .AddConsole(database, options.Oidc)
            .AddApiDocument();

        var app = builder.Build();
        var keys = app.Services.GetRequiredService<KeyRing>();
        var loading = Task.Run(() => LoadAsync(upToDate, app.Services));

        if (options.PublicUrl is { } publicUrl)
            app.UsePublicUrl(publicUrl, keys);
        app.MountAt(options.Mount);
        app.Use(Problems.HandleAsync);
        if (options.Oidc.ClientId is not null)
            app.UseAuthentication();
        app.UseRouting();
        if (options.Origins.Length > 0)
        {
            app.UseCors(cors =>
                cors.WithOrigins(options.Origins)
                    .AllowAnyMethod()
                    .AllowAnyHeader()
                    .WithExposedHeaders("ETag", "Retry-After", "Location")
            );
        }

        app.Use(app.Services.GetRequiredService<AccessControl>().GuardAsync);
        app.Use(StrictQuery.CheckAsync);
        app.UseApiDocument();
        app.MapHealth();
        app.MapTelemetry();
        app.MapDecisions();
        app.MapCaseLinks();
        app.MapCdsHooks();
        app.MapOutcomes();
        app.MapPolicies();
        app.MapPins();
        app.MapDeployments();
        app.MapInteractions();
        app.MapErasures();
        app.MapHistory();
        app.MapReports();
        app.MapComparisons();
        app.MapLog();
        app.MapAudit();
        app.MapBacktests();
        app.MapKeys();
        app.MapConsole();
        BuildEndpoints(app);
        await loading;
        return app;
    }

    private static async Task BringUpToDateAsync(Database database, StartupListener meanwhile)
    {
        await Schema.BringUpToDateAsync(database, say: message =>
        {
            Log.Warning("{Message:l}", message);
            meanwhile.Listen();
        });
        Log.Information("Storing in {Store}", database.Description);
    }

    private static async Task LoadAsync(Task upToDate, IServiceProvider services)
    {
        await upToDate;
        await services.GetRequiredService<DeploymentAdmin>().EnsureDefaultAsync();
        await services.GetRequiredService<KeyRing>().LoadAsync();
    }

    /// <summary>Left alone, the framework would compile them at the first request, and again for the API's document.</summary>
    private static void BuildEndpoints(IEndpointRouteBuilder routes)
    {
        List<Endpoint> built = [.. routes.DataSources.SelectMany(source => source.Endpoints)];
        routes.DataSources.Clear();
        routes.DataSources.Add(new DefaultEndpointDataSource(built));
    }

    private static void UseDefaultUrl(WebApplicationBuilder builder)
    {
        string[] keys = [WebHostDefaults.ServerUrlsKey, WebHostDefaults.HttpPortsKey, WebHostDefaults.HttpsPortsKey];
        if (
            keys.All(key => string.IsNullOrEmpty(builder.Configuration[key]))
            && !builder.Configuration.GetSection("Kestrel:Endpoints").Exists()
        )
        {
            builder.WebHost.UseUrls(DefaultUrl);
        }
    }
}
