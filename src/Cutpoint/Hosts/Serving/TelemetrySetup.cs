using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Telemetry;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Cutpoint.Hosts.Serving;

/// <summary>
/// Metrics at /metrics for Prometheus; metrics and traces by OTLP where OTEL_EXPORTER_OTLP_ENDPOINT is set.
/// </summary>
internal static class TelemetrySetup
{
    private const string Route = "/metrics";

    public static IServiceCollection AddTelemetry(this IServiceCollection services, IConfiguration configuration)
    {
        var telemetry = services
            .AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? "cutpoint"))
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(Instruments.Name, "System.Runtime")
                    .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0)
            );
        if (!string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
            telemetry.UseOtlpExporter().WithTracing(TraceWithoutCaseData);

        return services;
    }

    public static void MapTelemetry(this WebApplication app)
    {
        ActivatorUtilities.CreateInstance<Gauges>(app.Services).Publish();
        app.MapPrometheusScrapingEndpoint(Route)
            .Allow(Roles.Reader)
            .Add(endpoint =>
            {
                var scrape = endpoint.RequestDelegate!;
                endpoint.RequestDelegate = context =>
                    context.Features.Get<Caller>() is { Deployments: null }
                        ? scrape(context)
                        : throw new RefusedException(
                            ErrorCode.WrongDeployment,
                            "Metrics cover every deployment, so they need a key or token that is not limited to some."
                        );
            });
    }

    /// <summary>A path or a query can hold a case's id; the route's pattern stays.</summary>
    private static void TraceWithoutCaseData(TracerProviderBuilder traces)
    {
        traces.AddSource(Instruments.Name);
        traces.AddAspNetCoreInstrumentation(requests =>
            requests.EnrichWithHttpResponse = (activity, _) =>
                activity.SetTag("url.path", null).SetTag("url.query", null)
        );
    }
}
