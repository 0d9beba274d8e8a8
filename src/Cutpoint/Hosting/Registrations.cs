using Cutpoint.Audit;
using Cutpoint.Decisions;
using Cutpoint.Deployments;
using Cutpoint.History;
using Cutpoint.Interactions;
using Cutpoint.Outcomes;
using Cutpoint.Policies;
using Cutpoint.Reports;
using Cutpoint.Storage;

namespace Cutpoint.Hosting;

internal static class Registrations
{
    /// <summary>What routes, pages and commands all call.</summary>
    public static IServiceCollection AddOperations(this IServiceCollection services, Database database, ServiceOptions options) => services
        .AddSingleton(options)
        .AddSingleton(_ => database)
        .AddSingleton<Scanner>()
        .AddSingleton<DeploymentStore>()
        .AddSingleton<LogStore>()
        .AddSingleton<InteractionStore>()
        .AddSingleton<DeploymentRegistry>()
        .AddSingleton<DeploymentAdmin>()
        .AddSingleton<DecisionWriter>()
        .AddSingleton<Decider>()
        .AddSingleton<OutcomeRecorder>()
        .AddSingleton<InteractionPager>()
        .AddSingleton<InteractionReader>()
        .AddSingleton<ImportStore>()
        .AddSingleton<ImportTurns>()
        .AddSingleton<HistoryImporter>()
        .AddSingleton<OutcomeImporter>()
        .AddSingleton<Reporter>()
        .AddSingleton<ReportCache>()
        .AddSingleton<KeyStore>()
        .AddSingleton<AuditStore>()
        .AddSingleton<AuditEventStore>()
        .AddSingleton<AuditTrail>()
        .AddSingleton<Pinning>()
        .AddSingleton<PolicyReader>();

    /// <summary>A background service that others can also ask.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService => services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
