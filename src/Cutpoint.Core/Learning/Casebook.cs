using Cutpoint.Core.Counting;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Learning;

/// <summary>
/// The sufficient statistics of the cases as of one day, with the learner that reads them. A deployment's log and a
/// backtest both drive this. Not thread-safe.
/// </summary>
public sealed class Casebook
{
    private readonly Timeline timeline;

    // Until a learner is first asked for, outcomes are only summed, and the trees are then built in one pass.
    private CountBatch? unbuilt = new();
    private Cell[][]? sorted;
    private Learner? learner;

    public Casebook(int levelCount, Calendar calendar)
        : this(levelCount, calendar, new Casebook(levelCount: 1, calendar, withoutH: null)) { }

    private Casebook(int levelCount, Calendar calendar, Casebook? withoutH)
    {
        LevelCount = levelCount;
        timeline = new Timeline(levelCount, calendar);
        WithoutH = withoutH;
    }

    public int LevelCount { get; }

    public Calendar Calendar => timeline.Calendar;

    /// <summary>The young cases by their day.</summary>
    public IReadOnlyDictionary<int, DayCount> Young => timeline.Young.Days;

    internal Timeline Timeline => timeline;

    /// <summary>The cases without h, in one level. Null in that casebook itself.</summary>
    internal Casebook? WithoutH { get; }

    internal static Casebook Of(int levelCount, Census census)
    {
        var casebook = new Casebook(levelCount, census.Calendar);
        casebook.Add(census);
        return casebook;
    }

    public Learner LearnerFor(LearnerSettings settings)
    {
        if (!ReferenceEquals(learner?.Settings, settings))
        {
            var counts = learner?.Counts ?? new Counts(settings.Utility, MatureCells());
            learner = settings.Kind.Create(counts, timeline, settings);
            if (WithoutH is not null)
                learner.WithoutH = WithoutH.LearnerFor(settings);
        }

        unbuilt = null;
        sorted = null;
        return learner!;
    }

    /// <summary>
    /// Takes in cases that it does not have, or that have matured. A census of a later day must hold all the days of
    /// <see cref="Calendar.ChangedSince"/>.
    /// </summary>
    public void Add(Census census)
    {
        timeline.Add(census);
        foreach (var (level, cell) in census.Mature.Cells)
            AddMature(level, cell.B, cell.Tally);
        WithoutH?.Add(census.WithoutH ?? new Census(census.Calendar));
    }

    /// <summary>A case's outcome or action has changed. One of today is left to the census that ends the day.</summary>
    public void Change(in DatedCase before, in DatedCase after)
    {
        if (after.Level == Levels.WithoutH)
        {
            WithoutH!.Change(before with { Level = 0 }, after with { Level = 0 });
            return;
        }
        if (!Calendar.Counts(after.Day))
            return;

        if (Calendar.Horizon is not null)
            timeline.ChangeFollowUp(before, after);

        var change = Calendar.CohortOf(after) - Calendar.CohortOf(before);
        var isMature = Calendar.IsMature(after.Day);
        if (isMature ? change.Outcomes == default : change == default)
            return;

        timeline.Change(before, after, change);
        if (isMature)
            AddMature(after.Level, after.B, change.Outcomes);
    }

    /// <summary>For a casebook that is new: starts it from these <see cref="MatureCells"/>.</summary>
    internal void Restore(Cell[][] cells) => sorted = cells;

    /// <summary>Each level's mature outcomes, in rising order of b.</summary>
    internal Cell[][] MatureCells()
    {
        if (learner is not null)
            return [.. Enumerable.Range(0, LevelCount).Select(level => learner.Counts[level].Cells().ToArray())];

        sorted = [.. unbuilt!.ByLevel(LevelCount).Select((added, level) => Merged(sorted?[level] ?? [], added))];
        unbuilt = new CountBatch();
        return sorted;
    }

    /// <summary>Without the values whose outcomes have all been taken back.</summary>
    private static Cell[] Merged(Cell[] first, Cell[] second)
    {
        if (second.Length == 0)
            return first;

        var merged = GC.AllocateUninitializedArray<Cell>(first.Length + second.Length);
        var count = 0;
        for (int i = 0, j = 0; i < first.Length || j < second.Length; )
        {
            var b = Math.Min(
                i < first.Length ? first[i].B : int.MaxValue,
                j < second.Length ? second[j].B : int.MaxValue
            );
            Tally tally = default;
            if (i < first.Length && first[i].B == b)
                tally += first[i++].Tally;
            if (j < second.Length && second[j].B == b)
                tally += second[j++].Tally;
            if (tally != default)
                merged[count++] = new Cell(b, tally);
        }

        return merged[..count];
    }

    private void AddMature(int level, int b, Tally change)
    {
        unbuilt?.Add(level, b, change);
        learner?.Add(level, b, change);
    }
}
