using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Interactions;

/// <summary>One case on record. An imported case has no decision.</summary>
/// <param name="Level">Null for a case without h.</param>
/// <param name="H">The person's probability, if they gave one in place of a level.</param>
/// <param name="Y">Null while pending.</param>
/// <param name="DecidedAt">For a case from a file without dates, the latest that it can have been.</param>
/// <param name="OutcomeAt">When the outcome became known; null if none was reported, or its file did not say.</param>
/// <param name="Assumed">Nothing was reported by the horizon, and y is the deployment's outcomeAtHorizon.</param>
/// <param name="History">Every outcome, correction, withdrawal, loss and action, oldest first. Left out of lists.</param>
public sealed record InteractionView(
    string Id,
    string? Level,
    double? H,
    double B,
    int? Decision,
    double? Threshold,
    long? PolicyVersion,
    long? Outcomes,
    string? Learner,
    int? LearnerRevision,
    bool Exploratory,
    double? Probability,
    int? Y,
    int? Action,
    bool Pending,
    bool Imported,
    DateTime CreatedAt,
    string CreatedBy,
    DateTime DecidedAt,
    DateTime? OutcomeAt,
    bool Assumed,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<OutcomeEvent>? History = null
)
{
    /// <summary>Left out if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Groups { get; init; }

    /// <summary>The person gave h through a link, before it showed them b. For any other case that is not known.</summary>
    public bool Blind { get; init; }

    /// <summary>False if the deployment's band said not to ask the person; otherwise left out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Asked { get; init; }

    /// <summary>False if the score and the advice were kept from the person. Left out for an imported case.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Shown { get; init; }

    /// <summary>The reason that was given for the action; left out if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reason { get; init; }

    /// <summary>The model whose score b is; left out if it has no name.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Model { get; init; }

    /// <summary>Other models' scores; left out if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Scores { get; init; }

    /// <summary>The score with which it teaches: the newest model's, or an earlier one's on that scale. Left out until a switch.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? CountedB { get; init; }

    /// <summary>It has been made anonymous, and its id is not the one that it came with. Left out otherwise.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Erased { get; init; }

    /// <summary>The patient or borrower; left out if none was named.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Subject { get; init; }

    /// <summary>When it was last seen without an outcome; left out unless it was lost to follow-up.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? LostAt { get; init; }

    /// <summary>Left out if it has none of its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CaseStakes? Stakes { get; init; }

    /// <summary>What deciding 1 really brought; left out unless that was reported.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? Value { get; init; }

    /// <summary>The learned chance of y = 1 when it was decided; left out if there was none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Chance { get; init; }

    internal static InteractionView Of(Interaction row, Snapshot now, List<LogEntry>? history = null)
    {
        var dated = row.ToDated();
        var y = now.Calendar.OutcomeOf(dated);
        return new InteractionView(
            Id: row.Id,
            Level: now.Settings.Levels.NameOf(row.Level),
            H: Millionths.ToDouble(row.H),
            B: Millionths.ToDouble(row.B),
            Decision: Bit.Of(row.Decision),
            Threshold: Millionths.ToDouble(row.Threshold),
            PolicyVersion: row.PolicyVersion,
            Outcomes: row.Outcomes,
            Learner: row.Learner,
            LearnerRevision: row.LearnerRevision,
            Exploratory: row.Exploratory,
            Probability: Millionths.ToDouble(row.Probability),
            Y: Bit.Of(y),
            Action: Bit.Of(row.Action),
            Pending: y is null,
            Imported: row.ImportId is not null,
            CreatedAt: Timestamp.ToUtc(row.CreatedAt),
            CreatedBy: row.CreatedBy,
            DecidedAt: Timestamp.ToUtc(Math.Min(dated.DecidedAt, row.OutcomeAt ?? long.MaxValue)),
            OutcomeAt: row is { Y: not null, OutcomeAt: { } known } ? Timestamp.ToUtc(known) : null,
            Assumed: y != row.Y,
            History: history?.ConvertAll(OutcomeEvent.Of)
        )
        {
            Groups = row.Groups is null ? null : CaseGroups.ByName(row.Groups),
            Subject = row.Subject,
            Stakes = CaseStakes.Of(row.Stakes()),
            Value = Amount.ToDecimal(row.Value),
            Chance = Millionths.ToDouble(row.Chance),
            Shown = row.Decision is null ? null : row.Withheld is not true,
            Reason = ReasonIn(history ?? []),
            Model = now.Settings.NameOf(row.Model ?? 0) is not "" and var model ? model : null,
            Erased = row.Erased is true,
            Blind = row.Blind is true,
            Asked = row.Unasked is true ? false : null,
            LostAt = dated.LostAt is { } lost ? Timestamp.ToUtc(lost) : null,
        };
    }

    internal InteractionView With(Lineage lineage, CaseScores scores)
    {
        Dictionary<string, double> others = [];
        foreach (var (model, b, _) in lineage.OthersOf(scores))
            others[model] = Millionths.ToDouble(b);
        return this with
        {
            Scores = others.Count == 0 ? null : others,
            CountedB = lineage.Models is [] ? null : Millionths.ToDouble(lineage.CountedB(scores)),
        };
    }

    /// <summary>A reason lapses once a later report has changed the action.</summary>
    private static string? ReasonIn(List<LogEntry> history) =>
        Deployments.Reason.In(
            history
                .AsEnumerable()
                .Reverse()
                .TakeWhile(entry => entry.Action == history[^1].Action)
                .FirstOrDefault(entry => entry.Kind == EntryKind.Action)
                ?.Detail
        );
}

/// <param name="Kind">outcome, correction, withdrawal, loss or action.</param>
/// <param name="At">When it was reported.</param>
/// <param name="OutcomeAt">When, by that report, the outcome became known.</param>
public sealed record OutcomeEvent(
    long PolicyVersion,
    string Kind,
    int? Y,
    int? PreviousY,
    int? Action,
    DateTime At,
    string By,
    DateTime? OutcomeAt,
    string? Reason
)
{
    /// <summary>When, by that report, the case was last seen; left out unless it is lost to follow-up.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? LostAt { get; init; }

    /// <summary>What, by that report, deciding 1 brought; left out if that is not known.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? Value { get; init; }

    internal static OutcomeEvent Of(LogEntry entry) =>
        new(
            entry.Version,
            entry.Kind.ToString().ToLowerInvariant(),
            Y: Bit.Of(entry.Y),
            PreviousY: Bit.Of(entry.PreviousY),
            Action: Bit.Of(entry.Action),
            Timestamp.ToUtc(entry.CreatedAt),
            entry.CreatedBy,
            OutcomeAt: entry.Y is not null && entry.KnownAt() is { } known ? Timestamp.ToUtc(known) : null,
            Deployments.Reason.In(entry.Detail)
        )
        {
            Value = Amount.ToDecimal(entry.Value),
            LostAt = entry is { Y: null, OutcomeAt: { } lost } ? Timestamp.ToUtc(lost) : null,
        };
}

/// <param name="NextCursor">Pass it as `cursor` for the next page; null on the last.</param>
public sealed record InteractionPage(IReadOnlyList<InteractionView> Items, string? NextCursor);
