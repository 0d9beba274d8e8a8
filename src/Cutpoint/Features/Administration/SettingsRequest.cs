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
internal sealed record SettingsRequest : LearningOptions, IJsonRequest<SettingsRequest>
{
    public const int MaxTextCharacters = 500;

    private const int MaxRetentionDays = 73_000;

    [Setting(
        "From least to most confident that y = 1. Fixed at creation. Given alone, there are no edges.",
        Initially = "very low, low, high, very high"
    )]
    public IReadOnlyList<string>? Levels { get; init; }

    [Setting(
        "Where a numeric h passes to the next level; an edge belongs to the level above. Fixed at creation.",
        Initially = "0.25, 0.5, 0.75"
    )]
    public IReadOnlyList<double>? Edges { get; init; }

    [Setting(
        "In place of levels and edges, Cutpoint chooses levels for a numeric h that suit any base rate.",
        Initially = "false"
    )]
    public bool? FitLevels { get; init; }

    [Setting(
        "What truePositive, falsePositive, falseNegative and trueNegative are worth. Deciding 1 must be better when y = 1 and worse when y = 0.",
        Initially = "1, -1, -1, 1",
        NeedsApproval = true
    )]
    public UtilityRequest? Utility { get; init; }

    [Setting(
        "One of threshold, monotone, pooled and adaptive.",
        Initially = "threshold, or adaptive if created with a horizon",
        NeedsApproval = true,
        Noun = "the learner"
    )]
    public string? Learner { get; init; }

    [Setting(
        "A learner keeps its revision until this says otherwise.",
        Initially = "the newest",
        NeedsApproval = true,
        Noun = "its revision"
    )]
    public int? LearnerRevision { get; init; }

    [Setting(
        "An outcome is expected within this many days, up to 36,500. With 0, outcomes count as they come.",
        NeedsApproval = true,
        Noun = "the horizon in days"
    )]
    public int? HorizonDays { get; init; }

    [Setting(
        "The outcome that a case is assumed to have if nothing is reported by the horizon.",
        Range = SettingRange.Bit,
        NeedsApproval = true,
        Noun = "the outcome at the horizon"
    )]
    public int? OutcomeAtHorizon { get; init; }

    [Setting("True takes outcomeAtHorizon away, so that such a case stays pending.", NeedsApproval = true)]
    public bool? ClearOutcomeAtHorizon { get; init; }

    [Setting(
        "A case may lack h. Such cases get a threshold of their own.",
        Initially = "false",
        NeedsApproval = true,
        Noun = "whether a case may lack the person's confidence"
    )]
    public bool? HOptional { get; init; }

    [Setting(
        "Ask for h only where b is in this band, such as [0.3, 0.7]. It sets hOptional. An empty list takes it away.",
        Range = SettingRange.Band,
        NeedsApproval = true,
        Noun = "the band in which people are asked"
    )]
    public IReadOnlyList<double>? AskBetween { get; init; }

    [Setting(
        "The share of the cases outside that band that are asked about all the same.",
        Initially = "0.05",
        Range = SettingRange.Probability,
        NeedsApproval = true,
        Noun = "the share that is asked outside the band"
    )]
    public double? AskOutside { get; init; }

    [Setting(
        "The share of subjects, or else of cases, for which the score and the advice are shown. 0 is a silent trial.",
        Initially = "1",
        Range = SettingRange.Probability,
        NeedsApproval = true,
        Noun = "the share for which the advice is shown"
    )]
    public double? ShowShare { get; init; }

    [Setting(
        "Cases older than this many days are made anonymous, for good. It must be longer than the horizon. 0 keeps them.",
        Noun = "the days after which cases are erased"
    )]
    public int? RetentionDays { get; init; }

    [Setting(
        "A line that the console shows.",
        Range = SettingRange.Text,
        Noun = "the description",
        Label = "What is being decided?"
    )]
    public string? Description { get; init; }

    [Setting(
        "The model's name and version, for the validation report and for calls that name it. It is only a label.",
        Range = SettingRange.Text,
        Noun = "the model",
        Label = "The model and its version"
    )]
    public string? Model { get; init; }

    [Setting(
        "Learn for the model of this name from now on, and set model to it.",
        Range = SettingRange.Text,
        NeedsApproval = true
    )]
    public string? SwitchModel { get; init; }

    [Setting(
        "The cases that it is for.",
        Range = SettingRange.Text,
        Noun = "the intended use",
        Label = "The cases that it is for"
    )]
    public string? IntendedUse { get; init; }

    [Setting("Who answers for it.", Range = SettingRange.Text, Noun = "the owner", Label = "Who answers for it")]
    public string? Owner { get; init; }

    [Setting(
        "The team's own words, of up to 40 characters each.",
        Initially = "plain words",
        NeedsApproval = true,
        Noun = "the words"
    )]
    public WordsRequest? Words { get; init; }

    [Setting(
        "Pins the rule in use. From then on only an approved proposal moves the pin, or ends this.",
        Initially = "false",
        NeedsApproval = true,
        Noun = "approval"
    )]
    public bool? RequireApproval { get; init; }

    [Setting("Offers the deployment to record systems. An empty object takes that away.", Noun = "CDS Hooks")]
    public CdsHooksRequest? CdsHooks { get; init; }

    [Setting("Why the settings are changed, for the log.", Range = SettingRange.Text)]
    public string? Reason { get; init; }

    private string? Switched => SwitchModel is null ? null : ModelFacts.Checked(SwitchModel, "switchModel");

    public static SettingsRequest Read(JsonFields json)
    {
        var request = new SettingsRequest();
        foreach (var setting in Setting.All)
            setting.Property.SetValue(request, setting.Read(json));
        return request;
    }

    public DeploymentSettings ForNewDeployment()
    {
        var levels = FitsLevels() ? FittedLevels.Grid : Core.Levels.Create(Levels, Edges);
        var kind = HorizonDays > 0 ? LearnerKind.Adaptive.NewestFor(levels) : LearnerSettings.Default.Kind;
        var learning = LearnerSettings.Default with { Kind = kind };
        return (this with { Model = Model ?? Switched }).Over(
            new DeploymentSettings(levels, learning, Description: "")
        );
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
            return Over(Switched is { } name ? current.SwitchedTo(name) : current);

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

    /// <summary>An erased case can get no outcome.</summary>
    private static DeploymentSettings Retaining(DeploymentSettings settings) =>
        settings.RetentionDays is { } days
        && (days <= (settings.Learning.Horizon?.Days ?? 0) || days > MaxRetentionDays)
            ? throw new InvalidInputException(
                "retentionDays",
                $"retentionDays cannot be {days} with a horizon of {settings.Learning.Horizon?.Days ?? 0} days.",
                "more days than the horizon and up to 73,000, or 0 to keep all cases"
            )
            : settings;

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
        Retaining(
            current with
            {
                RetentionDays = RetentionDays is 0 ? null : RetentionDays ?? current.RetentionDays,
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
            }
        );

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
        var explorationRate = Millionths.FromProbability(ExplorationRate, "explorationRate") ?? current.ExplorationRate;
        return new LearnerSettings(kind, utility, feedback, explorationRate)
        {
            ExploreAbove = Millionths.FromProbability(ExploreAbove, "exploreAbove") ?? current.ExploreAbove,
            MaxExploredLoss = ExploreMaxLoss switch
            {
                null => current.MaxExploredLoss,
                < 0 => throw new InvalidInputException(
                    "exploreMaxLoss",
                    $"exploreMaxLoss cannot be {ExploreMaxLoss}.",
                    "a number from 0 up"
                ),
                >= Amount.MaxSize => null,
                _ => Amount.Of(ExploreMaxLoss, "exploreMaxLoss"),
            },
            Horizon = Over(current.Horizon),
            Asking = current.Asking.With(HOptional, AskBetween, AskOutside),
            Stretch = current.Stretch.With(ShowShare),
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
