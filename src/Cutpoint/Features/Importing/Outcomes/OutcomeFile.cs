using Cutpoint.Core.Learning;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

internal sealed record OutcomeRow(long Number, OutcomeChange Change);

/// <summary>A file of id and y that has been read through once and found sound.</summary>
internal sealed class OutcomeFile
{
    private readonly Table table;
    private readonly FileDates dates;
    private readonly FileFollowUp followUp;
    private readonly FileSettings settings;
    private readonly RowReader<OutcomeRow> reader;

    public OutcomeFile(ImportJob job, bool correct, LearnerSettings learning, long now)
    {
        settings = job.Settings with
        {
            NeedsDates = learning.Horizon is not null,
            IsSelective = learning.Feedback == FeedbackMode.Selective,
        };
        table = Table.Open(job.File.Content, settings, "id", "y");
        var id = table.Required("id");
        var action = table.Optional("action");
        var amounts = new FileAmounts(table, settings, withStakes: false);
        dates = new FileDates(table, settings, now, withDecisions: false);
        followUp = new FileFollowUp(dates, settings, learning.Horizon, now);

        OutcomeRow Parse(CellReader cells, Row row)
        {
            var caseId = IdCell.Read(row, id);
            var outcome = cells.Outcome(row);
            var at = dates.Read(row, hasOutcome: outcome is not null).OutcomeAt;
            return new OutcomeRow(
                row.Number,
                new OutcomeChange(caseId, outcome, cells.Decision(row, action), correct, job.Caller, at)
                {
                    Value = outcome is null ? null : amounts.ValueIn(row),
                }
            );
        }

        reader = new RowReader<OutcomeRow>(table, settings, Parse);
        _ = reader.Read(new RowTally()).Count();
    }

    public IReadOnlyList<string> Notes => [.. table.Notes, .. dates.Notes, .. followUp.Notes];

    public IEnumerable<OutcomeRow> Rows(RowTally tally) => reader.Read(tally);

    /// <summary>What the row says of its case, whose date it takes; null if it says nothing.</summary>
    public OutcomeChange? ChangeFor(OutcomeRow row, StoredCase? stored)
    {
        var change = row.Change;
        if (stored is null)
            return change.Y is null ? null : change;

        var isFollowed = !settings.IsSelective || (change.Action ?? stored.WasActedOn);
        var (y, at) = followUp.Resolve(row.Number, change.Y, change.At, stored.DecidedAt, isFollowed);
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
