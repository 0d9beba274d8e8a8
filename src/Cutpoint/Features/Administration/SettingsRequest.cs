using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Dates;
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
    private const int MaxTextCharacters = 500;

    private static readonly string[] Fields =
    [
        "levels",
        "edges",
        "fitLevels",
        "utility",
        "learner",
        "learnerRevision",
        "feedback",
        "explorationRate",
        "exploreAbove",
        "horizonDays",
        "outcomeAtHorizon",
        "clearOutcomeAtHorizon",
        "learnFrom",
        "description",
        "model",
        "intendedUse",
        "owner",
        "words",
        "startFrom",
        "requireApproval",
        "cdsHooks",
        "reason",
    ];

    /// <summary>From least to most confident that y = 1. Fixed at creation. Given alone, there are no edges.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    /// <summary>
    /// Where a numeric h passes to the next level; an edge belongs to the level above. Fixed at creation.
    /// </summary>
    public IReadOnlyList<double>? Edges { get; init; }

    /// <summary>
    /// In place of levels and edges: 21 levels for a numeric h that suit any base rate, named by their ranges.
    /// </summary>
    public bool? FitLevels { get; init; }

    public UtilityRequest? Utility { get; init; }

    /// <summary>threshold, monotone, pooled or adaptive.</summary>
    public string? Learner { get; init; }

    /// <summary>A learner starts at its newest revision, and keeps it until this says otherwise.</summary>
    public long? LearnerRevision { get; init; }

    /// <summary>full, or selective where outcomes exist only after a decision or action of 1.</summary>
    public string? Feedback { get; init; }

    /// <summary>
    /// Under selective feedback, the highest chance that a case at or below the threshold is decided 1. From 0 to 1;
    /// 0.05 by default.
    /// </summary>
    public double? ExplorationRate { get; init; }

    /// <summary>No case is explored whose b is this or lower.</summary>
    public double? ExploreAbove { get; init; }

    /// <summary>
    /// An outcome is expected within this many days; 0 if outcomes count as they come. Given at creation with no
    /// learner, it picks adaptive.
    /// </summary>
    public int? HorizonDays { get; init; }

    /// <summary>0 or 1: the outcome that a case is assumed to have if nothing is reported by the horizon.</summary>
    public int? OutcomeAtHorizon { get; init; }

    /// <summary>True takes outcomeAtHorizon away, so that such a case stays pending.</summary>
    public bool? ClearOutcomeAtHorizon { get; init; }

    /// <summary>
    /// A date such as 2026-01-31. Earlier cases stay on record and teach nothing. Empty takes it away.
    /// </summary>
    public string? LearnFrom { get; init; }

    /// <summary>A line for people, shown in the console.</summary>
    public string? Description { get; init; }

    /// <summary>The model's name and version, for the validation report. Empty takes it away, as for the next two.</summary>
    public string? Model { get; init; }

    /// <summary>The cases that it is for.</summary>
    public string? IntendedUse { get; init; }

    /// <summary>Who answers for it.</summary>
    public string? Owner { get; init; }

    public WordsRequest? Words { get; init; }

    /// <summary>
    /// clinic or lender: fills in the words, utility, feedback and learner that are left out. It needs horizonDays, and
    /// for a lender explorationRate.
    /// </summary>
    public string? StartFrom { get; init; }

    /// <summary>Pins the rule in use. From then on only an approved proposal moves the pin, or ends this.</summary>
    public bool? RequireApproval { get; init; }

    /// <summary>Offers the deployment to record systems.</summary>
    public CdsHooksRequest? CdsHooks { get; init; }

    /// <summary>Why the settings are changed, for the log.</summary>
    public string? Reason { get; init; }

    public static ValueTask<SettingsRequest> BindAsync(HttpContext context) =>
        JsonBody.ReadAsync(context, Fields, json => new SettingsRequest
        {
            Levels = json.Strings("levels"),
            Edges = json.Numbers("edges"),
            FitLevels = json.Bit("fitLevels"),
            Utility = json.Object("utility", UtilityRequest.Fields) is { } utility
                ? UtilityRequest.Read(utility)
                : null,
            Learner = json.String("learner"),
            LearnerRevision = json.WholeNumber("learnerRevision"),
            Feedback = json.String("feedback"),
            ExplorationRate = json.Number("explorationRate", "a number from 0 to 1"),
            ExploreAbove = json.Number("exploreAbove", "a number from 0 to 1"),
            HorizonDays = json.WholeNumber("horizonDays") is { } days
                ? (int)Math.Clamp(days, int.MinValue, int.MaxValue)
                : null,
            OutcomeAtHorizon = Bit.Of(json.Bit("outcomeAtHorizon")),
            ClearOutcomeAtHorizon = json.Bit("clearOutcomeAtHorizon"),
            LearnFrom = json.String("learnFrom"),
            Description = json.String("description"),
            Model = json.String("model"),
            IntendedUse = json.String("intendedUse"),
            Owner = json.String("owner"),
            Words = json.Object("words", WordsRequest.Fields) is { } words ? WordsRequest.Read(words.String) : null,
            StartFrom = json.String("startFrom"),
            RequireApproval = json.Bit("requireApproval"),
            CdsHooks = json.Object("cdsHooks", CdsHooksRequest.Fields) is { } hooks
                ? CdsHooksRequest.Read(hooks)
                : null,
            Reason = json.String("reason"),
        });

    public DeploymentSettings ForNewDeployment()
    {
        var levels = FitsLevels() ? FittedLevels.Grid : Core.Levels.Create(Levels, Edges);
        var kind = HorizonDays > 0 ? LearnerKind.Adaptive.NewestFor(levels) : LearnerSettings.Default.Kind;
        var learning = LearnerSettings.Default with { Kind = kind };
        return Over(new DeploymentSettings(levels, learning, Description: ""));
    }

    /// <summary>A later learnFrom would throw away all that is learned at once, long before it is meant to.</summary>
    public void CheckAsOf(int today)
    {
        if (LearnFrom is not (null or "") && DateText.ParseDay(LearnFrom, "learnFrom").DayNumber > today + 1)
        {
            throw new InvalidInputException(
                "learnFrom",
                $"learnFrom is {LearnFrom}, which is in the future.",
                "a date up to tomorrow"
            );
        }
    }

    public DeploymentSettings AppliedTo(DeploymentSettings current)
    {
        var levels = current.Levels;
        var sameNames = FitsLevels()
            ? FittedLevels.AreFitted(levels)
            : Levels is null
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
            "Levels and edges are fixed when a deployment is created. To use different ones, create a new deployment.",
            sameNames ? "edges"
                : FitLevels is true ? "fitLevels"
                : "levels",
            accepted
        );
    }

    private static string? TextIn(string? text, string field) =>
        text is null or "" ? text : UserText.Check(text, MaxTextCharacters, field);

    private bool FitsLevels() =>
        FitLevels is true && (Levels is not null || Edges is not null)
            ? throw new InvalidInputException(
                "fitLevels",
                "The levels cannot be both fitted and given. Leave out one of the two.",
                "either levels and edges, or fitted levels"
            )
            : FitLevels is true;

    private DeploymentSettings Over(DeploymentSettings current)
    {
        if (StartFrom is null)
            return Filled(current);

        // What no starting point can know is asked for, not assumed.
        var settings = Filled(StartingPoint.Named(StartFrom).Over(current));
        if (HorizonDays is null)
        {
            throw ErrorCode.MissingField.At(
                "horizonDays",
                "Say how many days an outcome can take.",
                "a number of days in horizonDays, or 0 if outcomes come at once"
            );
        }
        if (settings.Learning.Feedback == FeedbackMode.Selective && ExplorationRate is null)
        {
            throw ErrorCode.MissingField.At(
                "explorationRate",
                "Say whether a few cases below the threshold may be acted on, in order to learn from them.",
                "an explorationRate such as 0.05, or 0 for no exploring"
            );
        }
        return settings;
    }

    private DeploymentSettings Filled(DeploymentSettings current) =>
        current with
        {
            Words = Words?.Over(current.Words) ?? current.Words,
            RequireApproval = RequireApproval ?? current.RequireApproval,
            CdsHooks = CdsHooks is null ? current.CdsHooks : CdsHooks.ToSettings(),
            Learning = Over(current.Learning, current.Levels),
            Description = TextIn(Description, "description") ?? current.Description,
            Facts = new ModelFacts(
                TextIn(Model, "model") ?? current.Facts.Model,
                TextIn(IntendedUse, "intendedUse") ?? current.Facts.IntendedUse,
                TextIn(Owner, "owner") ?? current.Facts.Owner
            ),
        };

    private LearnerSettings Over(LearnerSettings current, Levels levels)
    {
        var feedback = Feedback is null ? current.Feedback : LearnerSettings.FeedbackNamed(Feedback);
        var unlessNamed = current.Kind.Suits(feedback) ? current.Kind : LearnerKind.Pooled;
        var kind = Revised(current.Kind.Becoming(Learner is null ? unlessNamed : LearnerKind.Named(Learner), levels));
        if (!kind.Suits(feedback))
        {
            throw new InvalidInputException(
                "learner",
                $"Under selective feedback the learner {kind.Name} stops learning: its threshold can only rise.",
                "the learners adaptive and pooled under selective feedback, and any learner under full feedback"
            );
        }

        var utility = Utility?.Over(current.Utility) ?? current.Utility;
        var explorationRate = ExplorationRate is { } rate
            ? Millionths.FromProbability(rate, "explorationRate")
            : current.ExplorationRate;
        return new LearnerSettings(kind, utility, feedback, explorationRate)
        {
            ExploreAbove = ExploreAbove is { } floor
                ? Millionths.FromProbability(floor, "exploreAbove")
                : current.ExploreAbove,
            Horizon = Over(current.Horizon),
            LearnFrom = LearnFrom switch
            {
                null => current.LearnFrom,
                "" => null,
                _ => DateText.ParseDay(LearnFrom, "learnFrom"),
            },
        };
    }

    private LearnerKind Revised(LearnerKind kind) =>
        kind.InRevision(LearnerRevision ?? kind.Revision)
        ?? throw new InvalidInputException(
            "learnerRevision",
            $"The learner {kind.Name} has no revision {LearnerRevision}.",
            string.Join(", ", LearnerKind.All.Where(each => each.Name == kind.Name).Select(each => each.Revision))
        );

    private Horizon? Over(Horizon? current)
    {
        var days = HorizonDays ?? current?.Days ?? 0;
        if (OutcomeAtHorizon is null)
            return days == 0 ? null : new Horizon(days, ClearOutcomeAtHorizon is true ? null : current?.Outcome);

        var problem = (OutcomeAtHorizon, days, ClearOutcomeAtHorizon) switch
        {
            (not (0 or 1), _, _) => $"outcomeAtHorizon cannot be {OutcomeAtHorizon}.",
            (_, 0, _) => "outcomeAtHorizon is given, but there is no horizon.",
            (_, _, true) => "outcomeAtHorizon is both given and cleared.",
            _ => null,
        };
        return problem is null
            ? new Horizon(days, OutcomeAtHorizon == 1)
            : throw new InvalidInputException(
                "outcomeAtHorizon",
                problem,
                "0 or 1, together with a horizonDays above 0"
            );
    }
}
