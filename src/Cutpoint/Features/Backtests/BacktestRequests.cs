using System.ComponentModel;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Http;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Backtests;

/// <summary>How to replay a file, in a query and on the command line.</summary>
internal sealed record BacktestQuery
{
    [
        FromQuery(Name = "by-date"),
        Description(
            "Replay the file once, in the order of the decisions' dates. Each case is decided with only the outcomes of earlier days."
        )
    ]
    public bool? ByDate { get; init; }

    [
        FromQuery(Name = "runs"),
        Description(
            "How many times to replay the file, each in another random order. By default it stops once more would change nothing that matters, and at the most after 30 in the service or 100 in the command."
        )
    ]
    public int? Runs { get; init; }

    [FromQuery(Name = "seed"), Description("The same seed gives the same figures.")]
    public long? Seed { get; init; }

    [
        FromQuery(Name = "ask-between"),
        Description("Replay as if people had been asked only where b is in this band, such as 0.3,0.7.")
    ]
    public string? AskBetween { get; init; }

    [
        FromQuery(Name = "ask-outside"),
        Description("The share of the other cases that are asked about. The default is 0.05.")
    ]
    public double? AskOutside { get; init; }

    public BacktestPlan PlanFor(ReadOptions file, LearningOptions learning)
    {
        var deployment = learning.AddedTo(file.ToDeploymentSettings()) with
        {
            AskBetween = AskBetween is null
                ? null
                : ReadOptions.Doubles(AskBetween, "ask-between", "two numbers such as 0.3,0.7"),
            AskOutside = AskOutside,
        };
        return new(file, deployment, ByDate ?? false, Runs, Seed ?? 0, Fields: null);
    }
}

/// <param name="ExplorationRate">Needed under selective feedback, so that exploring is agreed to.</param>
/// <param name="AskBetween">As the setting. By default the backtest's band, or that of the pilot that it plans.</param>
[Example("""{"name":"loans","learner":"adaptive","explorationRate":0.02}""")]
internal sealed record DeployRequest(
    string Name,
    string? Learner = null,
    double? ExplorationRate = null,
    bool? RequireApproval = null,
    string? Model = null,
    string? IntendedUse = null,
    string? Owner = null,
    IReadOnlyList<double>? AskBetween = null
) : IJsonRequest<DeployRequest>
{
    public static DeployRequest Read(JsonFields json) =>
        new(
            json.String("name") ?? throw json.Missing("name", "a name for the new deployment"),
            json.String("learner"),
            json.Number("explorationRate", "a number from 0 to 1"),
            json.Bit("requireApproval"),
            json.String("model"),
            json.String("intendedUse"),
            json.String("owner"),
            json.Numbers("askBetween")
        );
}
