using Cutpoint.Core;
using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage.Tables;

/// <summary>
/// One case: its context, the answer given, and its outcome as it stands. Probabilities are in millionths.
/// </summary>
internal sealed class Interaction
{
    public required long DeploymentId { get; init; }

    public required string Id { get; init; }

    /// <summary><see cref="Core.Levels.WithoutH"/> if the person gave no h.</summary>
    public required int Level { get; init; }

    /// <summary>The person's probability, where they gave one in place of a level.</summary>
    public required int? H { get; init; }

    public required int B { get; init; }

    /// <summary>Whose score that is: how often the model had been switched by then. Null for never.</summary>
    public int? Model { get; init; }

    /// <summary>A JSON list of <see cref="OtherScore"/>s; null without any.</summary>
    public string? Scores { get; set; }

    /// <summary>With <see cref="Loss"/>, the case's own stakes, if it has any. Amounts are in millionths too.</summary>
    public long? Gain { get; init; }

    public long? Loss { get; init; }

    public required long CreatedAt { get; set; }

    public required string CreatedBy { get; init; }

    /// <summary>
    /// The date that a file gave for the decision. Any other case is dated by <see cref="CreatedAt"/>.
    /// </summary>
    public long? DecidedAt { get; init; }

    /// <summary>
    /// Set on a row that came from a file. Such a row has no answer: the next nine are null or false.
    /// </summary>
    public long? ImportId { get; init; }

    public bool? Decision { get; init; }

    public int? Threshold { get; init; }

    public long? PolicyVersion { get; init; }

    public long? Outcomes { get; init; }

    public string? Learner { get; init; }

    public int? LearnerRevision { get; init; }

    public bool Exploratory { get; init; }

    /// <summary>The learned chance of y = 1; null if the learner had no curve.</summary>
    public int? Chance { get; init; }

    /// <summary>The chance that this case had of a decision of 1.</summary>
    public int? Probability { get; init; }

    /// <summary>
    /// Set if the rule was pinned, and explored less than it would have: the version whose settings held it back.
    /// </summary>
    public long? LimitedAtVersion { get; init; }

    /// <summary>A JSON object with its names in order; null without groups.</summary>
    public string? Groups { get; init; }

    /// <summary>Set if the person gave h through a link, which showed them b only afterwards.</summary>
    public bool? Blind { get; init; }

    /// <summary>Set if the deployment's band said not to ask the person.</summary>
    public bool? Unasked { get; init; }

    /// <summary>Set if the score and the advice were kept from the person.</summary>
    public bool? Withheld { get; init; }

    /// <summary>With <see cref="ShowShare"/>, its <see cref="Core.Stretch"/>. Set if its arm was drawn.</summary>
    public int? Stretch { get; init; }

    public int? ShowShare { get; init; }

    /// <summary>The patient or borrower, where one can have several cases.</summary>
    public string? Subject { get; init; }

    public bool? Y { get; init; }

    /// <summary>
    /// When the outcome became known; null if its file did not say. Without an outcome it is the last contact with a
    /// case that was lost to follow-up, and null for any other.
    /// </summary>
    public long? OutcomeAt { get; init; }

    public bool? Action { get; init; }

    /// <summary>What deciding 1 really brought, if that was reported with the outcome.</summary>
    public long? Value { get; init; }

    /// <summary>Set once its id has been replaced, and its subject, groups and reasons removed.</summary>
    public bool? Erased { get; init; }

    /// <summary>The newest log entry about this interaction.</summary>
    public long? OutcomeVersion { get; init; }

    /// <summary>
    /// The log's version when feedback repeated the outcome. Only 1.1.0 wrote it; see <see cref="RepeatedReport"/>.
    /// </summary>
    public long? RepeatedAtVersion { get; init; }

    /// <summary>As in <see cref="Core.Sampling.Case.ShownDecision"/>.</summary>
    public bool? ShownDecision() => Withheld is true ? false : Decision;

    public DatedCase ToDated() =>
        DatedCase.Stored(DecidedAt ?? CreatedAt, Level, B, ShownDecision(), Action, Y, OutcomeAt);

    public CaseScores AllScores() => new(Model ?? 0, B, Scores);

    public Stakes Stakes() => Core.Stakes.Of(Gain, Loss);
}
