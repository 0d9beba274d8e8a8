using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Platform.Storage;

/// <summary>A column of a hot write: SQLite binds it row by row, PostgreSQL as one array.</summary>
internal sealed record Column<TRow>(string Name, Func<TRow, object?> Value, Func<IReadOnlyList<TRow>, Array> Values);

internal static class Columns
{
    /// <summary>Those that a new decision fills.</summary>
    public static readonly Column<Interaction>[] OfDecision =
    [
        Of("deployment_id", (Interaction row) => row.DeploymentId),
        Of("id", (Interaction row) => row.Id),
        Of("level", (Interaction row) => row.Level),
        Of("h", (Interaction row) => row.H),
        Of("b", (Interaction row) => row.B),
        Of("created_at", (Interaction row) => row.CreatedAt),
        Of("created_by", (Interaction row) => row.CreatedBy),
        Of("decision", (Interaction row) => row.Decision),
        Of("threshold", (Interaction row) => row.Threshold),
        Of("policy_version", (Interaction row) => row.PolicyVersion),
        Of("outcomes", (Interaction row) => row.Outcomes),
        Of("learner", (Interaction row) => row.Learner),
        Of("learner_revision", (Interaction row) => row.LearnerRevision),
        Of("exploratory", (Interaction row) => row.Exploratory),
        Of("probability", (Interaction row) => row.Probability),
        Of("limited_at_version", (Interaction row) => row.LimitedAtVersion),
        Of("groups", (Interaction row) => row.Groups),
        Of("subject", (Interaction row) => row.Subject),
        Of("blind", (Interaction row) => row.Blind),
        Of("gain", (Interaction row) => row.Gain),
        Of("loss", (Interaction row) => row.Loss),
        Of("chance", (Interaction row) => row.Chance),
        Of("unasked", (Interaction row) => row.Unasked),
        Of("withheld", (Interaction row) => row.Withheld),
        Of("stretch", (Interaction row) => row.Stretch),
        Of("show_share", (Interaction row) => row.ShowShare),
        Of("model", (Interaction row) => row.Model),
        Of("scores", (Interaction row) => row.Scores),
    ];

    public static readonly Column<Interaction>[] OfInteraction =
    [
        .. OfDecision,
        Of("import_id", (Interaction row) => row.ImportId),
        Of("erased", (Interaction row) => row.Erased),
        Of("decided_at", (Interaction row) => row.DecidedAt),
        Of("outcome_at", (Interaction row) => row.OutcomeAt),
        Of("y", (Interaction row) => row.Y),
        Of("action", (Interaction row) => row.Action),
        Of("value", (Interaction row) => row.Value),
        Of("outcome_version", (Interaction row) => row.OutcomeVersion),
        Of("repeated_at_version", (Interaction row) => row.RepeatedAtVersion),
    ];

    public static readonly Column<LogEntry>[] OfLog =
    [
        Of("deployment_id", (LogEntry entry) => entry.DeploymentId),
        Of("version", (LogEntry entry) => entry.Version),
        Of("kind", (LogEntry entry) => (int)entry.Kind),
        Of("created_at", (LogEntry entry) => entry.CreatedAt),
        Of("created_by", (LogEntry entry) => entry.CreatedBy),
        Of("interaction_id", (LogEntry entry) => entry.InteractionId),
        Of("level", (LogEntry entry) => entry.Level),
        Of("b", (LogEntry entry) => entry.B),
        Of("y", (LogEntry entry) => entry.Y),
        Of("previous_y", (LogEntry entry) => entry.PreviousY),
        Of("action", (LogEntry entry) => entry.Action),
        Of("previous_version", (LogEntry entry) => entry.PreviousVersion),
        Of("decided_at", (LogEntry entry) => entry.DecidedAt),
        Of("outcome_at", (LogEntry entry) => entry.OutcomeAt),
        Of("acting", (LogEntry entry) => (int?)entry.Acting),
        Of("previous_action", (LogEntry entry) => entry.PreviousAction),
        Of("previous_outcome_at", (LogEntry entry) => entry.PreviousOutcomeAt),
        Of("reported", (LogEntry entry) => (int?)entry.Reported),
        Of("value", (LogEntry entry) => entry.Value),
        Of("previous_value", (LogEntry entry) => entry.PreviousValue),
        Of("detail", (LogEntry entry) => entry.Detail),
        Of("counted_b", (LogEntry entry) => entry.CountedB),
    ];

    public static readonly Column<StagedOutcome>[] OfStaged =
    [
        Of("import_id", (StagedOutcome row) => row.ImportId),
        Of("interaction_id", (StagedOutcome row) => row.InteractionId),
        Of("number", (StagedOutcome row) => row.Number),
        Of("y", (StagedOutcome row) => row.Y),
        Of("action", (StagedOutcome row) => row.Action),
        Of("outcome_at", (StagedOutcome row) => row.OutcomeAt),
        Of("value", (StagedOutcome row) => row.Value),
        Of("previous_y", (StagedOutcome row) => row.PreviousY),
        Of("reported", (StagedOutcome row) => (int?)row.Reported),
        Of("created_by", (StagedOutcome row) => row.CreatedBy),
    ];

    public static readonly Column<RepeatedReport>[] OfRepeat =
    [
        Of("deployment_id", (RepeatedReport row) => row.DeploymentId),
        Of("interaction_id", (RepeatedReport row) => row.InteractionId),
        Of("after_version", (RepeatedReport row) => row.AfterVersion),
        Of("reported", (RepeatedReport row) => (int)row.Reported),
        Of("value", (RepeatedReport row) => row.Value),
        Of("outcome_at", (RepeatedReport row) => row.OutcomeAt),
        Of("amount", (RepeatedReport row) => row.Amount),
    ];

    public static readonly Column<CaseUpdate>[] OfUpdate =
    [
        Of("deployment_id", (CaseUpdate row) => row.DeploymentId),
        Of("interaction_id", (CaseUpdate row) => row.Id),
        Of("y", (CaseUpdate row) => row.Y),
        Of("action", (CaseUpdate row) => row.Action),
        Of("version", (CaseUpdate row) => row.Version),
        Of("outcome_at", (CaseUpdate row) => row.OutcomeAt),
        Of("value", (CaseUpdate row) => row.Value),
    ];

    public static readonly Column<Interaction>[] OfScores =
    [
        Of("deployment_id", (Interaction row) => row.DeploymentId),
        Of("id", (Interaction row) => row.Id),
        Of("scores", (Interaction row) => row.Scores),
    ];

    public static string Names<TRow>(this Column<TRow>[] columns) =>
        string.Join(", ", columns.Select(column => column.Name));

    public static string Placeholders<TRow>(this Column<TRow>[] columns) =>
        string.Join(", ", columns.Select((_, index) => $"?{index + 1}"));

    private static Column<TRow> Of<TRow, TValue>(string name, Func<TRow, TValue> value) =>
        new(name, row => value(row), rows => ValuesOf(rows, value));

    /// <summary>Empty if all are null, as most columns are. PostgreSQL fills a short array up with nulls.</summary>
    private static TValue[] ValuesOf<TRow, TValue>(IReadOnlyList<TRow> rows, Func<TRow, TValue> value)
    {
        TValue[] values = [];
        for (var index = 0; index < rows.Count; index++)
        {
            if (value(rows[index]) is not { } given)
                continue;

            if (values is [])
                values = new TValue[rows.Count];
            values[index] = given;
        }

        return values;
    }
}
