using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Cutpoint.Hosting;

internal static class Logging
{
    public static void Configure(IConfiguration configuration, LogFormat format)
    {
        var logger = new LoggerConfiguration()
            .MinimumLevel.Information()
            // The framework's lines below Warning hold request paths, and paths hold case ids.
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .MinimumLevel.Override("Microsoft.Hosting.Lifetime", LogEventLevel.Information)
            // A failure to start is reported once, by the command line.
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)
            .ReadFrom.Configuration(configuration)
            .Enrich.With<WithoutRequestPath>();
        Log.Logger = (format == LogFormat.Json
            ? logger.WriteTo.Console(new RenderedCompactJsonFormatter())
            : logger.WriteTo.Console(formatProvider: CultureInfo.InvariantCulture)).CreateLogger();
    }

    private sealed class WithoutRequestPath : ILogEventEnricher
    {
        public void Enrich(LogEvent logEvent, ILogEventPropertyFactory propertyFactory) => logEvent.RemovePropertyIfPresent("RequestPath");
    }
}
