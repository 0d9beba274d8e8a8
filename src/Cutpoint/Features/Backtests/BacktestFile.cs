using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Backtests;

/// <summary>A file read for a replay.</summary>
internal sealed class BacktestFile : IDisposable
{
    private readonly CaseSpool spool;
    private readonly IEnumerable<Case> cases;

    /// <param name="learning">Those of a deployment like the one that is replayed. The learner plays no part.</param>
    public BacktestFile(
        Stream file,
        FileSettings settings,
        Levels levels,
        LearnerSettings learning,
        ReplayNeeds needs,
        CancellationToken cancellation = default
    )
    {
        spool = new CaseSpool();
        var source = new CaseFile(file, settings, levels, learning, spool.Groups, Timestamp.Now, needs);
        var tally = new RowTally();
        var repeats = new RepeatedIds(settings);
        List<long> idKeys = [];
        List<string> ids = [];
        foreach (var row in source.Rows(tally).Where(row => repeats.TryAdd(row)))
        {
            cancellation.ThrowIfCancellationRequested();
            spool.Add(row.Case);
            idKeys.Add(SubjectKey.Of(row.Id == "" ? null : row.Id));
            if (needs.Ids)
                ids.Add(source.HasIds ? row.Id : $"{row.Number}");
        }

        cases = source.Survey(spool);
        IEnumerable<T> OfKept<T>(List<T> items) =>
            items.Zip(spool).Where(pair => !source.IsTruncated(pair.Second)).Select(pair => pair.First);
        if (repeats.AreShared)
        {
            List<long> keys = [.. OfKept(idKeys)];
            cases = cases.Zip(keys, (each, key) => each.Subject == Subjects.None ? each with { Subject = key } : each);
        }

        var calendar = ExportCalendar.Of(cases, learning, settings, out var ofCalendar);
        Scored = new Sample(cases, levels, learning, calendar);
        var rows = cases.Count();
        if (Scored.Scored == 0)
        {
            throw source.Table.Explained(
                ErrorCode.InvalidFile.At(
                    "y",
                    $"The file has no row with an outcome ({rows} pending).",
                    "a file with at least one row that has h, b and y"
                )
            );
        }

        // Only a replay by date can tell a learner of a loss.
        var isByDate = needs.ByDate || Scored.FollowUp.Lost > 0;
        var asked = learning.Asking.Between is null ? cases : AsAsked(cases, learning);
        AsReplayed = learning.Asking.Between is null ? Scored : new Sample(asked, levels, learning, calendar);
        Replayed = new ReplayedCases(asked, AsReplayed, isByDate, source.HasGroups ? Groups : null);
        Ids = [.. OfKept(ids).Zip(cases).Where(pair => Replayed.Has(pair.Second)).Select(pair => pair.First)];
        Pending = rows - (int)Scored.Scored;
        Skipped = tally.Skipped + (int)spool.Count - rows;
        OutcomeValues = tally.OutcomeValues;
        Finding[] ofTruncation = source.TruncatedFrom is { } day
            ? [OpenCases.Warning(day, (int)spool.Count - rows)]
            : [];
        Warnings = [.. ofTruncation, .. source.Warnings(areIdsSubjects: repeats.AreShared), .. tally.Warnings()];

        FileColumn?[] withGaps =
        [
            Replayed.HasHuman ? null : source.Human,
            Replayed.HasAssisted ? null : source.Assisted,
        ];
        Notes =
        [
            .. tally.SkipReasons.Select(reason => $"Left out: {reason}"),
            .. source.Notes,
            .. repeats.Notes,
            .. ofCalendar,
            .. AsReplayed.WithH == AsReplayed.Count || Scored.WithH == 0
                ? []
                : new[]
                {
                    $"{AsReplayed.Count - AsReplayed.WithH:N0} of {AsReplayed.Count:N0} cases are replayed without the person's confidence.",
                },
            .. isByDate == needs.ByDate ? [] : new[] { "The file has censored cases, so it is replayed by date." },
            .. withGaps
                .OfType<FileColumn>()
                .Select(column =>
                    $"The column {UserText.Quote(column.Name)} has gaps, so those decisions are not scored."
                ),
        ];
    }

    /// <summary>The cases as of the export, on which every figure is scored.</summary>
    public Sample Scored { get; }

    /// <summary>The same, without the h that a band would not have asked for. A deployment learns from every h of the file.</summary>
    public Sample AsReplayed { get; }

    public GroupTable Groups => spool.Groups;

    public ReplayedCases Replayed { get; }

    /// <summary>The rows that are not scored: those without an outcome, and any that are no fair sample.</summary>
    public int Pending { get; }

    public int Skipped { get; }

    /// <summary>What the user should know of how it was read.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>About how the rows were read, and those that were left out.</summary>
    public IReadOnlyList<Finding> Warnings { get; }

    public IReadOnlyList<OutcomeValue> OutcomeValues { get; }

    /// <summary>If they were asked for: the id, or else the row's number, of each case that is replayed.</summary>
    public IReadOnlyList<string> Ids { get; }

    public bool HasDates => cases.Any(each => each.IsDated);

    public void Dispose() => spool.Dispose();

    private static IEnumerable<Case> AsAsked(IEnumerable<Case> cases, LearnerSettings learning)
    {
        // The same cases every time.
        var random = new SeededRandom(seed: 0, stream: -2);
        foreach (var each in cases)
        {
            var isDrawn = random.Next(Millionths.One) < learning.Asking.Outside;
            yield return isDrawn || learning.Asking.Covers(each.B, each.Stakes, learning.Utility)
                ? each
                : each.WithoutH();
        }
    }
}
