using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

internal sealed record OutcomeRow(long Number, OutcomeChange Change)
{
    /// <summary>Of a file in survival form: it has the event.</summary>
    public bool IsEvent { get; init; }

    public bool IsCompeting { get; init; }
}

/// <summary>A file of id and y that has been read through once and found sound.</summary>
internal sealed class OutcomeFile
{
    private readonly Table table;
    private readonly FileDates dates;
    private readonly FileFollowUp followUp;
    private readonly FileSettings settings;
    private readonly RowReader<OutcomeRow> reader;

    private SubjectEvents? events;

    /// <param name="bySubject">It has subjects in place of ids. Then <see cref="MatchAsync"/> must find their cases.</param>
    public OutcomeFile(ImportJob job, bool correct, bool bySubject, LearnerSettings learning, long now)
    {
        if (bySubject && learning.Horizon is null)
        {
            throw new InvalidInputException(
                "by-subject",
                "Events by subject need a horizon, which says to which cases each belongs. Set horizonDays on this deployment.",
                "a file by subject only for a deployment with a horizon"
            );
        }

        var key = bySubject ? CaseFile.SubjectOption : "id";
        settings = job.Settings with
        {
            NeedsDates = learning.Horizon is not null,
            IsSelective = learning.Feedback == FeedbackMode.Selective,
        };
        table = Table.Open(job.File.Content, settings, key, "y");
        var id = table.Required(key);
        var when = bySubject ? table.Required(FileDates.Outcome) : null;

        // An action and a value are of one case, and not of all that a subject has.
        var action = bySubject ? null : table.Optional("action");
        var amounts = new FileAmounts(table, settings, withStakes: false);
        dates = new FileDates(table, settings, now, withDecisions: false);
        followUp = new FileFollowUp(dates, settings, learning.Horizon, now);

        OutcomeRow Parse(CellReader cells, Row row)
        {
            var caseId = IdCell.Read(row, id);
            var outcome = cells.Outcome(row);
            var at = dates.Read(row, hasOutcome: outcome is not null).OutcomeAt;
            if (when is not null && outcome is not null && at is null)
            {
                throw CellReader.Invalid(
                    row,
                    when,
                    "is no date, so nothing says to which cases the event belongs.",
                    "the date of each event"
                );
            }
            return new OutcomeRow(
                row.Number,
                new OutcomeChange(caseId, outcome, cells.Decision(row, action), correct, job.Caller, at)
                {
                    Value = outcome is null || bySubject ? null : amounts.ValueIn(row),
                }
            )
            {
                IsEvent = outcome is not null && outcome == settings.Event,
                IsCompeting = cells.Coding.IsCompeting(row),
            };
        }

        reader = new RowReader<OutcomeRow>(table, settings, Parse);
        _ = reader.Read(new RowTally()).Count();
    }

    public IReadOnlyList<string> Notes =>
        [.. table.Notes, .. dates.Notes, .. followUp.Notes, .. events is null ? [] : new[] { events.Note }];

    public List<string>? UnmatchedSubjects => events?.UnmatchedSubjects;

    public async Task MatchAsync(IAsyncEnumerable<Interaction> cases, Deployment deployment) =>
        events = await SubjectEvents.MatchAsync(
            reader.Read(new RowTally()),
            cases,
            deployment,
            isSurvival: settings.Event is not null
        );

    public IEnumerable<OutcomeRow> Rows(RowTally tally)
    {
        if (events is null)
            return reader.Read(tally);
        _ = reader.Read(tally).Count();
        return events.Outcomes(tally);
    }

    /// <summary>What the row says of its case, whose date it takes; null if it says nothing.</summary>
    public OutcomeChange? ChangeFor(OutcomeRow row, StoredCase? stored)
    {
        var change = row.Change;
        if (stored is null)
            return change.Y is null ? null : change;

        var isFollowed = !settings.IsSelective || (change.Action ?? stored.WasActedOn);
        var (y, at) = followUp.Resolve(row.Number, change.Y, change.At, stored.DecidedAt, isFollowed, row.IsCompeting);
        if (y is not null)
        {
            return change with
            {
                Y = y,
                At = at,
                Value = y == change.Y ? change.Value : null,
                MayBeUnacted = settings.VouchesFor(change.Action),
            };
        }

        // A loss states no action, so it is only for a case that is on record as acted on.
        var isLost = at is not null && (!settings.IsSelective || stored.ToDated().Acted);
        return isLost ? OutcomeChange.Loss(change.Id, at!.Value, correct: false, change.Caller) : null;
    }
}
