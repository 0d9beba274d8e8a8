using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Administration;

/// <summary>Every field is optional. One left out keeps its value, or in a new deployment its default.</summary>
[Example(
    """
        {"levels":["very low", "low", "high", "very high"], "edges":[0.25,0.5,0.75], "utility":{"truePositive":1,
        "falsePositive":-1, "falseNegative":-1, "trueNegative":1}, "learner":"threshold", "feedback":"full"}
        """
)]
internal sealed record SettingsRequest
{
    private const int MaxDescriptionCharacters = 500;

    private static readonly string[] Fields =
    [
        "levels",
        "edges",
        "utility",
        "learner",
        "feedback",
        "explorationRate",
        "description",
    ];

    /// <summary>From least to most confident that y = 1. Fixed at creation. Given alone, there are no edges.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    /// <summary>
    /// Where a numeric h passes to the next level; an edge belongs to the level above. Fixed at creation.
    /// </summary>
    public IReadOnlyList<double>? Edges { get; init; }

    public UtilityRequest? Utility { get; init; }

    /// <summary>threshold, monotone or pooled.</summary>
    public string? Learner { get; init; }

    /// <summary>full, or selective where outcomes exist only after a decision or action of 1.</summary>
    public string? Feedback { get; init; }

    /// <summary>
    /// Under selective feedback, the highest chance that a case at or below the threshold is decided 1. From 0 to 1;
    /// 0.05 by default.
    /// </summary>
    public double? ExplorationRate { get; init; }

    /// <summary>A line for people, shown in the console.</summary>
    public string? Description { get; init; }

    public static ValueTask<SettingsRequest> BindAsync(HttpContext context) =>
        JsonBody.ReadAsync(context, Fields, json => new SettingsRequest
        {
            Levels = json.Strings("levels"),
            Edges = json.Numbers("edges"),
            Utility = json.Object("utility", UtilityRequest.Fields) is { } utility
                ? UtilityRequest.Read(utility)
                : null,
            Learner = json.String("learner"),
            Feedback = json.String("feedback"),
            ExplorationRate = json.Number("explorationRate", "a number from 0 to 1"),
            Description = json.String("description"),
        });

    public DeploymentSettings ForNewDeployment() =>
        Over(new DeploymentSettings(Core.Levels.Create(Levels, Edges), LearnerSettings.Default, ""));

    public DeploymentSettings AppliedTo(DeploymentSettings current)
    {
        var levels = current.Levels;
        var sameNames =
            Levels is null
            || Core.Levels.Create(Levels, null).Names.SequenceEqual(levels.Names, StringComparer.OrdinalIgnoreCase);
        var sameEdges =
            Edges is null
            || Edges.Select(edge => Millionths.FromProbability(edge, "edges")).SequenceEqual(levels.Edges);
        if (sameNames && sameEdges)
            return Over(current);

        var accepted = sameNames
            ? $"[{string.Join(", ", levels.Edges.Select(Millionths.ToDouble))}]"
            : UserText.QuoteAll(levels.Names);
        throw new RefusedException(
            ErrorCode.LevelsFixed,
            "Levels and edges are fixed when a deployment is created. Make a new deployment for others.",
            sameNames ? "edges" : "levels",
            accepted
        );
    }

    private DeploymentSettings Over(DeploymentSettings current) =>
        current with
        {
            Learning = Over(current.Learning),
            Description = Description switch
            {
                null => current.Description,
                "" => "",
                _ => UserText.Check(Description, MaxDescriptionCharacters, "description"),
            },
        };

    private LearnerSettings Over(LearnerSettings current)
    {
        var feedback = Feedback is null ? current.Feedback : LearnerSettings.FeedbackNamed(Feedback);
        var unlessNamed = current.Kind.Suits(feedback) ? current.Kind : LearnerKind.Pooled;
        var kind = Learner is null ? unlessNamed : LearnerKind.Named(Learner);
        if (!kind.Suits(feedback))
        {
            throw new InvalidInputException(
                "learner",
                $"Under selective feedback the learner {kind.Name} stops learning: its threshold can only rise.",
                "pooled, or feedback set to full"
            );
        }

        var utility = Utility?.Over(current.Utility) ?? current.Utility;
        var explorationRate = ExplorationRate is { } rate
            ? Millionths.FromProbability(rate, "explorationRate")
            : current.ExplorationRate;
        return new LearnerSettings(kind, utility, feedback, explorationRate);
    }
}

/// <summary>What each pair of decision and outcome is worth: at most 1e9 in size, with six decimals.</summary>
internal sealed record UtilityRequest(
    decimal? TruePositive = null,
    decimal? FalsePositive = null,
    decimal? FalseNegative = null,
    decimal? TrueNegative = null
)
{
    public static readonly string[] Fields = ["truePositive", "falsePositive", "falseNegative", "trueNegative"];

    public static UtilityRequest Read(JsonFields json)
    {
        decimal? Worth(string field) => json.Decimal(field, "a number from -1000000000 to 1000000000");

        return new UtilityRequest(
            Worth("truePositive"),
            Worth("falsePositive"),
            Worth("falseNegative"),
            Worth("trueNegative")
        );
    }

    public Utility Over(Utility current) =>
        new(
            TruePositive ?? current.TruePositive,
            FalsePositive ?? current.FalsePositive,
            FalseNegative ?? current.FalseNegative,
            TrueNegative ?? current.TrueNegative
        );
}
