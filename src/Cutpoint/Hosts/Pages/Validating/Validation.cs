using Cutpoint.Deployments;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Parts;

namespace Cutpoint.Hosts.Pages.Validating;

/// <summary>The validation report: one page that needs no other file, to print and to file.</summary>
internal static class Validation
{
    public static string Version { get; } = typeof(Validation).Assembly.GetName().Version!.ToString(3);

    public static Task<string> PrintAsync(BacktestSource source, BacktestReport report) =>
        RenderAsync(
            new($"Validation report: backtest of {source.FileName}", source.Settings, Live: null, (source, report))
        );

    public static async Task<string> PrintAsync(Deployment deployment, Report report, DossierReader dossiers)
    {
        var subject = LiveReport.Of(deployment, report, await dossiers.ReadAsync(deployment, CancellationToken.None));
        return await RenderAsync(
            new($"Validation report: {deployment.Name}", subject.Deployment, subject, Backtest: null)
        );
    }

    private static async Task<string> RenderAsync(PrintedReport.Data data)
    {
        await using var services = new ServiceCollection().BuildServiceProvider();
        return await Page.RenderAsync<PrintedReport, PrintedReport.Data>(services, data);
    }
}
