using System.Text.Json;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Switching;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Http;

namespace Cutpoint.Deployments;

/// <summary>A deployment's settings, and the JSON in which its log keeps them.</summary>
internal sealed record DeploymentSettings(Levels Levels, LearnerSettings Learning, string Description)
{
    /// <summary>What their JSON has if they require approval.</summary>
    public const string ApprovalMark = "\"requireApproval\":true";

    public Utility Utility => Learning.Utility;

    /// <summary>As they were last set. Pages and reports take <see cref="WordsInUse"/>.</summary>
    public Vocabulary Words { get; init; } = Vocabulary.Plain;

    /// <summary>The rule is always pinned, and only two people together move the pin.</summary>
    public bool RequireApproval { get; init; }

    /// <summary>Null unless approval is required, and until the settings first change under it.</summary>
    public ApprovalTerms? Approved { get; init; }

    /// <summary>Null unless it is offered by CDS Hooks.</summary>
    public CdsHooksSettings? CdsHooks { get; init; }

    public ModelFacts Facts { get; init; } = ModelFacts.None;

    /// <summary>Older cases are made anonymous. Null keeps them.</summary>
    public int? RetentionDays { get; init; }

    /// <summary>The names of those that it has learned for, oldest first. Empty until the first switch.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>The number of the model that it learns for.</summary>
    public int Model => Math.Max(0, Models.Count - 1);

    public Vocabulary WordsInUse => Approved?.Words ?? Words;

    public LearnerKind? NewerLearner => Learning.Kind.NewerFor(Levels);

    /// <summary>A pinned rule explores no more than these settings would.</summary>
    public LearnerSettings ExplorationLimits => Approved?.Limit(Learning) ?? Learning;

    /// <summary>The name that a model had when it was switched to or from. Until a switch, the label.</summary>
    public string NameOf(int model) => Models is [] ? Facts.Model : Models.ElementAtOrDefault(model) ?? "";

    /// <summary>The newest model also answers to the label, which can be changed.</summary>
    public bool IsNamed(int model, string name) => name == NameOf(model) || (model == Model && name == Facts.Model);

    public DeploymentSettings SwitchedTo(string name)
    {
        var earlier = Models is [] ? [Facts.Model == "" ? ModelFacts.Unnamed : Facts.Model] : Models;
        return IsNamed(Model, name) || name == earlier[^1]
            ? this
            : this with
            {
                Models = [.. earlier, name],
                Facts = Facts with { Model = name },
            };
    }

    /// <returns>With the settings, the recount that came with them if they changed how cases count.</returns>
    public static (DeploymentSettings Settings, CensusDetail? Census) FromJson(string json)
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
        )
        {
            ExploreAbove = Millionths.FromProbability(stored.ExploreAbove, "exploreAbove"),
            MaxExploredLoss = Amount.Of(stored.ExploreMaxLoss, "exploreMaxLoss"),
            Horizon = stored.HorizonDays is { } days
                ? new Horizon(days, stored.OutcomeAtHorizon is { } y ? y == 1 : null)
                : null,
            LearnFrom = stored.LearnFrom,
            Stretch = new Stretch(stored.Stretch ?? 0, Millionths.FromProbability(stored.ShowShare ?? 1, "showShare")),
            Asking = new AskingRule(
                stored.HOptional ?? false,
                stored.AskBetween is [var from, var to]
                    ? (Millionths.FromProbability(from, "askBetween"), Millionths.FromProbability(to, "askBetween"))
                    : null,
                Millionths.FromProbability(stored.AskOutside, "askOutside") ?? AskingRule.DefaultOutside
            ),
        };
        return (
            new DeploymentSettings(Levels.Create(stored.Levels, stored.Edges), learning, stored.Description)
            {
                Words = stored.Words ?? Vocabulary.Plain,
                RequireApproval = stored.RequireApproval ?? false,
                Approved = stored.Approved,
                CdsHooks = stored.CdsHooks,
                Models = stored.Models ?? [],
                RetentionDays = stored.RetentionDays,
                Facts = new ModelFacts(stored.Model ?? "", stored.IntendedUse ?? "", stored.Owner ?? ""),
            },
            stored.Census
        );
    }

    /// <summary>Also of settings that cannot be read as a whole.</summary>
    public static bool RequiresApproval(string json) => json.Contains(ApprovalMark, StringComparison.Ordinal);

    /// <param name="approval">The approved proposal that these settings carry out, if any.</param>
    /// <param name="conversion">Of a switch, for the record.</param>
    public string ToJson(
        CensusDetail? census,
        string? reason,
        PinDetail? approval = null,
        Conversion? conversion = null
    )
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
            Description: Description,
            ExploreAbove: Millionths.ToDouble(Learning.ExploreAbove),
            HorizonDays: Learning.Horizon?.Days,
            OutcomeAtHorizon: Bit.Of(Learning.Horizon?.Outcome),
            LearnFrom: Learning.LearnFrom,
            Census: census,
            Words: Words == Vocabulary.Plain ? null : Words,
            RequireApproval: RequireApproval ? true : null,
            Reason: reason,
            ProposedBy: approval?.ProposedBy,
            Approved: Approved,
            CdsHooks: CdsHooks,
            Model: NullIfEmpty(Facts.Model),
            IntendedUse: NullIfEmpty(Facts.IntendedUse),
            Owner: NullIfEmpty(Facts.Owner),
            ApprovalReason: approval?.ApprovalReason,
            ExploreMaxLoss: Amount.ToDecimal(Learning.MaxExploredLoss),
            HOptional: Learning.Asking.IsOptional ? true : null,
            AskBetween: Learning.Asking.Ends,
            AskOutside: Learning.Asking is { Between: null, Outside: AskingRule.DefaultOutside }
                ? null
                : Millionths.ToDouble(Learning.Asking.Outside),
            ShowShare: Learning.Stretch.ShowsAll ? null : Millionths.ToDouble(Learning.Stretch.ShowShare),
            Stretch: Learning.Stretch == Stretch.First ? null : Learning.Stretch.Number,
            Models: Models is [] ? null : Models,
            Conversion: conversion,
            RetentionDays: RetentionDays
        );
        return JsonSerializer.Serialize(stored, PinDetail.WithoutNulls);
    }

    private static string? NullIfEmpty(string text) => text == "" ? null : text;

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
        string Description,
        double? ExploreAbove = null,
        int? HorizonDays = null,
        int? OutcomeAtHorizon = null,
        DateOnly? LearnFrom = null,
        CensusDetail? Census = null,
        Vocabulary? Words = null,
        bool? RequireApproval = null,
        string? Reason = null,
        string? ProposedBy = null,
        ApprovalTerms? Approved = null,
        CdsHooksSettings? CdsHooks = null,
        string? Model = null,
        string? IntendedUse = null,
        string? Owner = null,
        string? ApprovalReason = null,
        decimal? ExploreMaxLoss = null,
        bool? HOptional = null,
        IReadOnlyList<double>? AskBetween = null,
        double? AskOutside = null,
        double? ShowShare = null,
        int? Stretch = null,
        IReadOnlyList<string>? Models = null,
        Conversion? Conversion = null,
        int? RetentionDays = null
    );
}
