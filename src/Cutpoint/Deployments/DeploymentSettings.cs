using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Core.Learning;

namespace Cutpoint.Deployments;

/// <summary>A deployment's settings, and the JSON in which its log keeps them.</summary>
internal sealed record DeploymentSettings(Levels Levels, LearnerSettings Learning, string Description)
{
    public Utility Utility => Learning.Utility;

    public static DeploymentSettings FromJson(string json)
    {
        var stored = JsonSerializer.Deserialize<Stored>(json, JsonSerializerOptions.Web)!;
        var kind = LearnerKind.All.FirstOrDefault(kind =>
            kind.Name == stored.Learner && kind.Revision == stored.LearnerRevision
        )
            ?? throw new InvalidDataException(
                "The log was written by a newer version of Cutpoint: "
                    + $"it uses revision {stored.LearnerRevision} of the learner {stored.Learner}."
            );
        var utility = new Utility(stored.TruePositive, stored.FalsePositive, stored.FalseNegative, stored.TrueNegative);
        var explorationRate = Millionths.FromProbability(stored.ExplorationRate, "explorationRate");
        var learning = new LearnerSettings(
            kind,
            utility,
            LearnerSettings.FeedbackNamed(stored.Feedback),
            explorationRate
        );
        return new DeploymentSettings(Levels.Create(stored.Levels, stored.Edges), learning, stored.Description);
    }

    public string ToJson()
    {
        var stored = new Stored(
            Levels: [.. Levels.Names],
            Edges: [.. Levels.Edges.Select(Millionths.ToDouble)],
            TruePositive: Utility.TruePositive,
            FalsePositive: Utility.FalsePositive,
            FalseNegative: Utility.FalseNegative,
            TrueNegative: Utility.TrueNegative,
            Learner: Learning.Kind.Name,
            LearnerRevision: Learning.Kind.Revision,
            Feedback: LearnerSettings.NameOf(Learning.Feedback),
            ExplorationRate: Millionths.ToDouble(Learning.ExplorationRate),
            Description: Description
        );
        return JsonSerializer.Serialize(stored, JsonSerializerOptions.Web);
    }

    /// <summary>A storage format: fields may be added, with defaults, but never renamed or removed.</summary>
    private sealed record Stored(
        string[] Levels,
        double[] Edges,
        decimal TruePositive,
        decimal FalsePositive,
        decimal FalseNegative,
        decimal TrueNegative,
        string Learner,
        int LearnerRevision,
        string Feedback,
        double ExplorationRate,
        string Description
    );
}
