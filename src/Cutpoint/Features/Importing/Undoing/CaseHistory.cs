using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>The part of a case that reports change.</summary>
internal readonly record struct CaseState(bool? Y, long? OutcomeAt, bool? Action, long? Value);

/// <summary>
/// All that was reported of one case, to work out what it would be if some of its log entries had never been made.
/// </summary>
internal sealed class CaseHistory
{
    private readonly CaseState first;
    private readonly List<Report> reports = [];

    /// <param name="entries">Oldest first, and at least one.</param>
    public CaseHistory(Interaction row, IReadOnlyList<LogEntry> entries, IEnumerable<RepeatedReport> repeats)
    {
        // An entry of 1.0.0 does not say what action an imported case had before it.
        var oldest = entries[0];
        var firstAction = oldest.Acting is null && row.ImportId is not null ? oldest.Action : oldest.PreviousAction;
        first = new CaseState(oldest.PreviousY, oldest.PreviousOutcomeAt, firstAction, oldest.PreviousValue);

        var before = first;
        foreach (var entry in entries)
        {
            var after = new CaseState(entry.Y, entry.KnownAt(), entry.Action, entry.Value);
            reports.Add(
                new Report(entry.Version, IsEntry: true, entry.Reported ?? Inferred(entry, before, after), after)
                {
                    OwnDate = CorrectionDetail.FromJson(entry.Detail).ReportedAt is { } at ? Timestamp.From(at) : null,
                }
            );
            before = after;
        }

        if (row.RepeatedAtVersion is { } version)
        {
            var repeated = reports.FindLast(report => report.Version <= version);
            reports.Add(
                new Report(repeated?.Version ?? 0, IsEntry: false, ReportedFields.Outcome, repeated?.State ?? first)
            );
        }

        reports.AddRange(repeats.Select(ReportOf));
        reports = [.. reports.OrderBy(report => report.Version).ThenByDescending(report => report.IsEntry)];
    }

    /// <summary>Leaves out the log entries whose versions are undone, and those that earlier undoings made.</summary>
    public void Remove(Func<long, bool> isUndone) =>
        reports.RemoveAll(report =>
            report.IsEntry && (isUndone(report.Version) || report.Fields == ReportedFields.None)
        );

    /// <summary>Applies the reports in their order, by the rules of feedback.</summary>
    public CaseState Replay()
    {
        var state = first;
        foreach (var report in reports)
        {
            var (_, _, fields, said) = report;
            var correctsDate = fields.HasFlag(ReportedFields.Date);
            if (fields.HasFlag(ReportedFields.Loss))
            {
                var isOutdated = state.Y is not null || (!correctsDate && state.OutcomeAt > said.OutcomeAt);
                state = isOutdated ? state : state with { OutcomeAt = said.OutcomeAt };
            }
            else if (fields.HasFlag(ReportedFields.Outcome))
            {
                var keepsDate = state.Y is not null && said.Y is not null && !correctsDate;
                state = state with
                {
                    Y = said.Y,
                    OutcomeAt = keepsDate ? state.OutcomeAt : report.OwnDate ?? said.OutcomeAt,
                    Value =
                        fields.HasFlag(ReportedFields.Value) ? said.Value
                        : state.Y == said.Y ? state.Value
                        : null,
                };
            }
            if (fields.HasFlag(ReportedFields.Action))
                state = state with { Action = said.Action };
        }

        return state;
    }

    /// <summary>
    /// Whether the newest remaining entry, or the case as it was first stored, says all that <see cref="Replay"/> does.
    /// </summary>
    /// <param name="version">That entry's; null if none remains.</param>
    public bool CanRewind(out long? version)
    {
        var newest = reports.FindLast(report => report.IsEntry);
        version = newest?.Version;
        var hasLaterRepeat = reports.Exists(report => report.Version > (newest?.Version ?? 0));
        return !hasLaterRepeat && Replay() == (newest?.State ?? first);
    }

    public bool HasEntryAfter(long version) => reports.Exists(report => report.IsEntry && report.Version > version);

    public bool HasOutcomeSince(long version) =>
        reports.Exists(report => report.Version >= version && report.Fields.HasFlag(ReportedFields.Outcome));

    /// <summary>Older entries do not say what was stated, so they are taken to have stated what they changed.</summary>
    private static ReportedFields Inferred(LogEntry entry, CaseState before, CaseState after)
    {
        if (entry.Kind == EntryKind.Action)
            return ReportedFields.Action;

        var correctsDate = before.Y is not null && after.OutcomeAt != before.OutcomeAt;
        return ReportedFields.Outcome
            | (correctsDate ? ReportedFields.Date : ReportedFields.None)
            | (after.Action == before.Action ? ReportedFields.None : ReportedFields.Action);
    }

    private static Report ReportOf(RepeatedReport repeat) =>
        new(
            repeat.AfterVersion,
            IsEntry: false,
            repeat.Reported,
            new CaseState(repeat.Value, repeat.OutcomeAt, repeat.Value, repeat.Amount)
        );

    /// <param name="Version">For a repeat, that of the entry which it follows.</param>
    /// <param name="State">Only its <paramref name="Fields"/> were stated.</param>
    private sealed record Report(long Version, bool IsEntry, ReportedFields Fields, CaseState State)
    {
        /// <summary>Set for a correction that kept an earlier date.</summary>
        public long? OwnDate { get; init; }
    }
}
