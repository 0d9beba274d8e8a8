using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Sampling;

/// <summary>
/// The cases that count, and how much each does. Every figure and warning is computed from one, for a file and a
/// deployment alike. It holds sums, and goes through the cases again for each question. Threads can share it.
/// A case's weight needs the others only under a horizon or if it has a subject, so most passes can begin while the
/// source is still being read.
/// </summary>
internal sealed class Sample
{
    private const int ChunkCases = 256;

    private readonly IEnumerable<Case> source;
    private readonly Lazy<(Evidence ByB, List<Cell>? ByH)> outcomes;
    private readonly Lazy<(Alignment, IReadOnlyList<Finding>)> alignment;
    private readonly Lazy<SampleTotals> totals;
    private readonly Lazy<double> designEffect;

    /// <param name="source">In the order in which they were stored. It must give the same cases each time.</param>
    /// <param name="calendar">Says which cases are mature, and from which day they are learned from.</param>
    /// <param name="period">Unless it has a start of its own, it starts on that day.</param>
    public Sample(
        IEnumerable<Case> source,
        Levels levels,
        LearnerSettings settings,
        Calendar calendar,
        DaySpan? period = null
    )
    {
        this.source = source;
        (Levels, Settings, Calendar) = (levels, settings, calendar);
        Days = DaysOf(period ?? DaySpan.All, calendar);
        Meters = new Meters(this);
        totals = new(() => new SampleTotals(Chunks, Days, calendar));
        designEffect = new(() => HasLosses ? WeightedDesignEffect() : DesignEffectOfSubjects);
        outcomes = new(SumOutcomes);
        alignment = new(() => Diagnostics.Alignment.Of(Evidence, settings.Utility));
    }

    public Levels Levels { get; }

    /// <summary>Gains are at their costs.</summary>
    public LearnerSettings Settings { get; }

    public Calendar Calendar { get; }

    public DaySpan Days { get; }

    /// <summary>The same for all days, for what cannot be asked of a past period.</summary>
    public Sample Present => field ??= Over(DaySpan.All);

    public Meters Meters { get; }

    /// <summary>Mature or not, and with an outcome or not.</summary>
    public long Count => totals.Value.Count;

    /// <summary>How many of them have an h.</summary>
    public long WithH => totals.Value.WithH;

    /// <summary>The arm of some case was drawn.</summary>
    public bool HasTrial => totals.Value.HasTrial;

    /// <summary>How many are mature and have an outcome.</summary>
    public long Scored => FollowUp.Zeros + FollowUp.Ones;

    /// <summary>How many of those Cutpoint decided.</summary>
    public long ScoredDecisions => totals.Value.ScoredDecisions;

    /// <summary>Of the mature cases.</summary>
    public FollowUp FollowUp => totals.Value.FollowUp;

    /// <summary>Null if all cases count at the utility.</summary>
    public StakesSummary? Stakes => totals.Value.Stakes;

    /// <summary>Null if no case names its subject.</summary>
    public long? SubjectCount => totals.Value.SubjectCount;

    public double DesignEffectOfSubjects => totals.Value.DesignEffectOfSubjects;

    /// <summary>Of the subjects and the weights together: so many cases are worth one independent one.</summary>
    public double DesignEffect => designEffect.Value;

    /// <summary>The mature outcomes by level and b.</summary>
    public Evidence Evidence => outcomes.Value.ByB;

    /// <summary>Those that have an h, in rising order of it; null unless that is always a number, and some case has one.</summary>
    public List<Cell>? ByH => outcomes.Value.ByH;

    /// <summary>Those that have an h: by the person's probability if that is always one, and otherwise by level.</summary>
    public List<Tally> RankedByH =>
        field ??= ByH?.ConvertAll(cell => cell.Tally)
            ?? [.. Evidence.ByLevel.Select(cells => cells.Aggregate(default(Tally), (sum, cell) => sum + cell.Tally))];

    public (Alignment Figures, IReadOnlyList<Finding> Warnings) Alignment => alignment.Value;

    public double? MeanH =>
        ByH is [_, ..] cells
            ? cells.Sum(cell => Millionths.ToDouble(cell.B) * cell.Tally.Count) / cells.Sum(cell => cell.Tally.Count)
            : null;

    public SampledCases Cases => new(this, Chunks, onlyScored: false);

    /// <summary>Those that are mature and have an outcome.</summary>
    public SampledCases ScoredCases => new(this, Chunks, onlyScored: true);

    private bool HasLosses => Calendar.Horizon is not null && FollowUp.Lost > 0;

    private IEnumerable<ArraySegment<Case>> Chunks =>
        (source as IChunkedCases)?.Chunks ?? source.Chunk(ChunkCases).Select(chunk => new ArraySegment<Case>(chunk));

    /// <summary>How any case of the source would count.</summary>
    public SampledCase Counted(in Case each)
    {
        SampledCase counted = default;
        Weigh(each, ref counted, resampler: null);
        return counted;
    }

    /// <summary>The <see cref="SampledCase.Cluster"/> of the case in this place, from 0.</summary>
    public int ClusterAt(int place) =>
        totals.Value.Clusters is var clusters && place < clusters.Length ? clusters[place] : 0;

    /// <summary>Fills in the case, and how it counts.</summary>
    public void Weigh(in Case stored, ref SampledCase each, Resampler? resampler)
    {
        // From the source, since the processor stalls on reading a part of what it has just copied.
        var (y, isMature) = (stored.Y, Calendar.IsMature(stored.Day));
        each.Case = stored;
        each.IsMature = isMature;
        each.Y = y;
        each.Weight = 1;
        each.Outcomes = isMature && y.HasValue ? Tally.Of(y.GetValueOrDefault()) : default;
        if (isMature && (HasLosses || !y.HasValue))
            WeighByFollowUp(ref each, resampler);
    }

    /// <summary>The same source and settings, for other days.</summary>
    public Sample Over(DaySpan period) =>
        DaysOf(period, Calendar) == Days ? this : new Sample(source, Levels, Settings, Calendar, period);

    /// <summary>The same source under other settings, or on another day.</summary>
    public Sample Under(LearnerSettings settings, Calendar calendar) =>
        (settings, calendar) == (Settings, Calendar) ? this : new Sample(source, Levels, settings, calendar);

    /// <summary>The cases as a deployment would count them on this day.</summary>
    /// <param name="asKnown">Hides what was not known by then.</param>
    public Casebook CasebookOn(int day, Func<DatedCase, DatedCase?> asKnown)
    {
        var census = new Census(Settings.CalendarOn(day));
        foreach (ref readonly var each in Cases)
        {
            if (asKnown(each.Case.ToDated()) is { } known)
                census.Add(known);
        }

        return Casebook.Of(Levels.Count, census);
    }

    /// <summary>A period that ends before the first day to learn from was surely meant as it was given.</summary>
    private static DaySpan DaysOf(DaySpan period, Calendar calendar) =>
        period.From == DaySpan.All.From && calendar.FirstDay < period.To
            ? period with
            {
                From = calendar.FirstDay,
            }
            : period;

    /// <summary>For a mature case whose outcome may be assumed, that may be lost, or that stands for lost ones.</summary>
    private void WeighByFollowUp(ref SampledCase each, Resampler? resampler)
    {
        var dated = each.Case.ToDated();
        each.Y = Calendar.OutcomeOf(dated);
        if (each.Y is not { } y)
        {
            each.Weight = Calendar.LossOf(dated) is null ? 1 : 0;
            return;
        }

        var whole = 1;
        if (HasLosses)
        {
            each.Weight = FollowUp.WeightOf(dated.Delay);
            whole = resampler?.CountOf(each.Weight, y) ?? 1;
        }

        each.Outcomes = y ? new Tally(0, whole) : new Tally(whole, 0);
    }

    private double WeightedDesignEffect()
    {
        var subjects = new Subjects();
        foreach (ref readonly var each in Cases)
            subjects.Add(each.Case.Subject, each.Y, each.Weight);
        return subjects.DesignEffect;
    }

    private (Evidence, List<Cell>?) SumOutcomes()
    {
        var meter = Meters.Filled<OutcomeMeter>();
        var evidence = totals.Value.HasP ? WithTrueProbabilities() : meter.ByB();
        return (evidence.With(DesignEffect), WithH > 0 ? meter.ByH() : null);
    }

    private Evidence WithTrueProbabilities() =>
        Evidence.Of(
            Levels,
            from each in ScoredCases
            let expected = each.Outcomes.Count * (each.Case.P ?? each.Scored!.Value)
            select (each.Case.Level, new Observed(each.Case.B, each.Outcomes, expected))
        );
}
