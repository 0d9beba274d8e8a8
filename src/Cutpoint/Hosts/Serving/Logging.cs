using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Cutpoint.Hosts.Serving;

internal static class Logging
{
    public static void Configure(IConfiguration configuration, LogFormat format)
    {
        var logger = new LoggerConfiguration()
            .MinimumLevel.Information()
            // The framework's lines below Warning hold request paths, as does the scope that it opens per request, and
            // paths hold case ids.
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .MinimumLevel.Override("Microsoft.AspNetCore.Hosting.Diagnostics", LevelAlias.Off)
            .MinimumLevel.Override("Microsoft.Hosting.Lifetime", LogEventLevel.Information)
            // A failure to start is reported once, by the command line.
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)
            .MinimumLevel.Override("Microsoft.AspNetCore.DataProtection", LogEventLevel.Error)
            .ReadFrom.Configuration(configuration);
        if (format == LogFormat.Json)
            logger.WriteTo.Console(new RenderedCompactJsonFormatter());
        else
            logger.WriteTo.Console(formatProvider: CultureInfo.InvariantCulture);
        Log.Logger = logger.CreateLogger();
    }
}
