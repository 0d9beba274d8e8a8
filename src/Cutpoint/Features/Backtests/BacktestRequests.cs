using System.ComponentModel;
using Cutpoint.Features.History;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Backtests;

/// <summary>How to replay a file, as it comes in a query.</summary>
internal sealed record BacktestQuery
{
    public const int DefaultRuns = 30;

    [
        FromQuery(Name = "by-date"),
        Description("One run in the order of decided_at. A case sees only the outcomes of earlier days.")
    ]
    public bool? ByDate { get; init; }

    [FromQuery(Name = "runs"), Description("How many shuffles; 30 by default.")]
    public int? Runs { get; init; }

    [FromQuery(Name = "seed"), Description("The same seed gives the same figures.")]
    public long? Seed { get; init; }

    [FromQuery(Name = "feedback"), Description("full, or selective: outcomes only after a decision of 1.")]
    public string? Feedback { get; init; }

    [FromQuery(Name = "exploration-rate"), Description("The cap on exploring under selective feedback.")]
    public double? ExplorationRate { get; init; }

    [FromQuery(Name = "start-from"), Description("clinic or lender, as for a deployment.")]
    public string? StartFrom { get; init; }

    public BacktestPlan PlanFor(FileChoices file) =>
        new(
            file,
            file.ToDeploymentSettings() with
            {
                Feedback = Feedback,
                ExplorationRate = ExplorationRate,
                StartFrom = StartFrom,
            },
            ByDate ?? false,
            Runs ?? DefaultRuns,
            Seed ?? 0,
            Fields: null
        );
}

/// <param name="ExplorationRate">Needed under selective feedback, so that exploring is agreed to.</param>
[Example("""{"name":"loans","learner":"adaptive","explorationRate":0.02}""")]
internal sealed record DeployRequest(
    string Name,
    string? Learner = null,
    double? ExplorationRate = null,
    bool? RequireApproval = null
)
{
    public static ValueTask<DeployRequest> BindAsync(HttpContext context) =>
        JsonBody.ReadAsync(
            context,
            ["name", "learner", "explorationRate", "requireApproval"],
            json => new DeployRequest(
                json.String("name") ?? throw json.Missing("name", "a name for the new deployment"),
                json.String("learner"),
                json.Number("explorationRate", "a number from 0 to 1"),
                json.Bit("requireApproval")
            )
        );
}
