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
using Cutpoint.Features.Uploads;
using Cutpoint.Hosts.Pages.Validating;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Hosts.Serving;

internal static class Registrations
{
    /// <summary>What routes, pages and commands all call.</summary>
    /// <param name="clock">Dates cases and ends days; by default the database's.</param>
    public static IServiceCollection AddOperations(
        this IServiceCollection services,
        Database database,
        ServiceOptions options,
        TimeProvider? clock = null
    ) =>
        services
            .AddSingleton(options)
            .AddSingleton<AccessOptions>(options)
            .AddSingleton(new QueueLimit(options.WriteQueueLimit))
            .AddSingleton(_ => database)
            .AddSingleton(clock ?? database.Clock)
            .AddSingleton<Scanner>()
            .AddSingleton<DeploymentStore>()
            .AddSingleton<LogStore>()
            .AddSingleton<CheckpointStore>()
            .AddSingleton<CheckpointWriter>()
            .AddSingleton<InteractionStore>()
            .AddSingleton<DeploymentRegistry>()
            .AddSingleton<DayRollover>()
            .AddSingleton<ScoreConverter>()
            .AddSingleton<DeploymentAdmin>()
            .AddSingleton<DecisionWriter>()
            .AddSingleton<Decider>()
            .AddSingleton(new LinkLifetime(TimeSpan.FromHours(options.CaseLinkHours)))
            .AddSingleton<CaseLinker>()
            .AddSingleton<UsedTokenStore>()
            .AddSingleton<OutcomeRecorder>()
            .AddSingleton<InteractionPager>()
            .AddSingleton<InteractionReader>()
            .AddSingleton<OpenImportStore>()
            .AddSingleton<IdShapeStore>()
            .AddSingleton<ImportStore>()
            .AddSingleton<ImportLease>()
            .AddSingleton<ImportAdmin>()
            .AddSingleton<CodingCheck>()
            .AddSingleton<HistoryImporter>()
            .AddSingleton<RetryCheck>()
            .AddSingleton<OutcomeImporter>()
            .AddSingleton<ScoreImporter>()
            .AddSingleton<ModelComparer>()
            .AddSingleton<ErasureStore>()
            .AddSingleton<Eraser>()
            .AddSingleton<MissedCardStore>()
            .AddSingleton<MissedCards>()
            .AddSingleton<CaseStore>()
            .AddSingleton<Reporter>()
            .AddSingleton<AnalysisCache>()
            .AddSingleton<KeyStore>()
            .AddSingleton<VerificationStore>()
            .AddSingleton<AuditEventStore>()
            .AddSingleton<AuditTrail>()
            .AddSingleton<GroupStore>()
            .AddSingleton<GroupRegistry>()
            .AddSingleton<ActionRecorder>()
            .AddSingleton<PeopleStore>()
            .AddSingleton<KeyAdmin>()
            .AddSingleton(new BacktestLifetime(TimeSpan.FromDays(options.BacktestDays)))
            .AddSingleton<UploadStore>()
            .AddSingleton<UploadManager>()
            .AddSingleton<BacktestStore>()
            .AddSingleton<Backtester>()
            .AddSingleton<KeptBacktestStore>()
            .AddSingleton<DossierReader>()
            .AddSingleton<PinPreviewer>()
            .AddSingleton<Pinning>()
            .AddSingleton<PolicyReader>();
}
