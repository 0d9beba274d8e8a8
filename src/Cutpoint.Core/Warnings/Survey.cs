using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Warnings;

/// <summary>Some cases, and how many of them have an outcome.</summary>
internal readonly record struct Coverage(long Cases, long WithOutcome)
{
    public static Coverage operator +(Coverage a, Coverage b) => new(a.Cases + b.Cases, a.WithOutcome + b.WithOutcome);

    public static Coverage Of(bool? y) => new(Cases: 1, y is null ? 0 : 1);
}

internal readonly record struct RangeOfB(long Cases, int Lowest, int Highest)
{
    public static RangeOfB operator +(RangeOfB a, RangeOfB b) =>
        a.Cases == 0 ? b
        : b.Cases == 0 ? a
        : new(a.Cases + b.Cases, Math.Min(a.Lowest, b.Lowest), Math.Max(a.Highest, b.Highest));

    public bool Splits(Rule rule) => rule.Accepts(Lowest) != rule.Accepts(Highest);
}

/// <summary>The sums that the checks need of the cases themselves.</summary>
internal sealed class Survey(Sample sample) : IMeter<Survey>
{
    private const int MaxNewestStakes = 200;

    private readonly RoundedSums<long>?[] inputsByLevel = new RoundedSums<long>?[Levels.WithoutH + 1];
    private readonly Queue<DecidedCase> newest = [];
    private readonly Arrivals arrivals = new();

    /// <summary>By level.</summary>
    public RangeOfB[] Ranges { get; } = new RangeOfB[Levels.WithoutH + 1];

    public Arrivals Arrivals
    {
        get
        {
            arrivals.DesignEffect = sample.DesignEffectOfSubjects;
            return arrivals;
        }
    }

    /// <summary>Null without a horizon.</summary>
    public EarlyOutcomes? Early { get; } = sample.Calendar.Horizon is { } horizon ? new(horizon) : null;

    /// <summary>Of the last decided cases that have any.</summary>
    public Queue<Stakes> NewestStakes { get; } = [];

    public Inputs Inputs =>
        new(
            [
                .. from level in inputsByLevel.Index()
                from cell in level.Item?.Cells ?? []
                select new InputCount(level.Index, cell.B, cell.Sum),
            ],
            [.. newest.Reverse()]
        );

    /// <summary>Of the decided cases, as is the next. Assumed outcomes are left out, since they would hide a gap.</summary>
    public Coverage Acted { get; private set; }

    public Coverage Refused { get; private set; }

    /// <summary>Under selective feedback all that are scored were acted on, so there they go by the advice.</summary>
    public SplitOutcomes DecidedByAction { get; } = new();

    public SplitOutcomes ImportedByAction { get; } = new();

    public SplitOutcomes ImportedByAnswer { get; } = new();

    /// <summary>The decided cases that are to get an outcome, by their day.</summary>
    public Dictionary<int, Coverage> Followed { get; } = [];

    private bool IsSelective => sample.Settings.Feedback == FeedbackMode.Selective;

    public static Survey For(Sample sample) => new(sample);

    public void Add(in SampledCase each)
    {
        var (level, b) = (each.Case.Level, each.Case.B);
        Ranges[level] += new RangeOfB(Cases: 1, b, b);
        (inputsByLevel[ComparableLevel(each.Case)] ??= new())[b]++;
        if (each.Case.IsDated)
        {
            AddArrival(each.Case.ToDated());
            Early?.Add(each);
        }

        if (each.Case.Decision is { } decision)
            AddDecided(each, decision);
        else
            AddImported(each);
    }

    /// <summary>Only within the band, or setting one would pass for a change in what people answer.</summary>
    private int ComparableLevel(in Case each) =>
        sample.Settings.Asking.Covers(each.B, each.Stakes, sample.Settings.Utility) ? each.Level : Levels.WithoutH;

    private void AddArrival(in DatedCase dated)
    {
        if (IsSelective && !dated.Acted && dated.Y is null)
            return;

        if (sample.Calendar.IsLost(dated.LostAge))
            arrivals.AddLost(dated.Day, count: 1);
        else
            arrivals.Add(dated);
    }

    private void AddImported(in SampledCase counted)
    {
        ImportedByAction.Add(counted, hasTrait: counted.Case.Action is true);
        ImportedByAnswer.Add(counted, hasTrait: counted.Case.HasH);
    }

    private void AddDecided(in SampledCase counted, bool decision)
    {
        newest.Enqueue(new DecidedCase(ComparableLevel(counted.Case), counted.Case.B, decision));
        if (newest.Count > Inputs.MaxRecent)
            newest.Dequeue();
        if (counted.Case.Stakes.AreGiven)
            NewestStakes.Enqueue(counted.Case.Stakes);
        if (NewestStakes.Count > MaxNewestStakes)
            NewestStakes.Dequeue();

        var isActedOn = counted.Case.ShownDecision is true || counted.Case.Action is true;
        if (isActedOn)
            Acted += Coverage.Of(counted.Case.Y);
        else
            Refused += Coverage.Of(counted.Case.Y);

        DecidedByAction.Add(counted, hasTrait: IsSelective ? decision : counted.Case.Action ?? isActedOn);
        if ((isActedOn || !IsSelective) && counted.Weight > 0)
            CollectionsMarshal.GetValueRefOrAddDefault(Followed, counted.Case.Day, out _) += Coverage.Of(counted.Y);
    }
}
