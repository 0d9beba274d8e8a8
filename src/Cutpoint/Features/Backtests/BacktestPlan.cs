using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;

namespace Cutpoint.Features.Backtests;

/// <summary>All that a stored backtest is to do. A storage format.</summary>
/// <param name="Deployment">The settings of a deployment like the one replayed.</param>
/// <param name="Runs">Null to stop early.</param>
/// <param name="Fields">For a plan from the console: what its form calls each option, and under "" any other.</param>
internal sealed record BacktestPlan(
    ReadOptions File,
    SettingsRequest Deployment,
    bool ByDate,
    int? Runs,
    long Seed,
    IReadOnlyDictionary<string, string>? Fields
)
{
    private const int MostRunsUnasked = 30;

    public static BacktestPlan FromJson(string json) =>
        JsonSerializer.Deserialize<BacktestPlan>(json, JsonSerializerOptions.Web)!;

    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);

    /// <summary>The options for reading the file, with messages in the terms of whoever made them.</summary>
    public ReadOptions ReadOptions() => Fields is null ? File : File.WithFieldNames(Fields);

    public DeploymentSettings Settings() => Deployment.ForNewDeployment();

    public ReplayOptions Options()
    {
        var learning = Settings().Learning;
        if (!ByDate && learning.LearnFrom is not null)
        {
            throw new InvalidInputException(
                "learn-from",
                "--learn-from needs a replay by date.",
                "--learn-from only together with --by-date"
            );
        }

        return new ReplayOptions
        {
            Utility = learning.Utility,
            Feedback = learning.Feedback,
            ExplorationRate = learning.ExplorationRate,
            ExploreAbove = learning.ExploreAbove,
            MaxExploredLoss = learning.MaxExploredLoss,
            Horizon = learning.Horizon,
            LearnFrom = learning.LearnFrom,
            Asking = learning.Asking,
            Runs = Runs ?? MostRunsUnasked,
            StopsEarly = Runs is null,
            Seed = Seed,

            // Half the cores, which leaves the others to decisions.
            Threads = Math.Max(1, Environment.ProcessorCount / 2),
        };
    }
}
