using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>The mature cases of one period. Its times are <see cref="Moment"/>s.</summary>
internal sealed class TimeBucket(long first)
{
    public long First { get; } = first;

    public long Last { get; set; } = first;

    /// <summary>
    /// With or without an outcome. It never falls, so that late news does not move the bounds of buckets.
    /// </summary>
    public long Cases { get; set; }

    /// <summary>
    /// The outcomes by <see cref="Band"/>. Their order follows the log, and so is the same in every process.
    /// </summary>
    public Dictionary<int, Tally> Outcomes { get; } = [];

    /// <summary>As <see cref="DayCount.Delays"/>.</summary>
    public Dictionary<int, Tally> Delays { get; } = [];

    /// <summary>
    /// What reports have changed in <see cref="Delays"/> since the cases matured. It is kept apart because the first
    /// revisions of the learner use it only where cases are lost.
    /// </summary>
    public Dictionary<int, Tally> LateDelays { get; } = [];

    public Losses Lost { get; } = new();

    /// <summary>As <see cref="DayCount.Unacted"/>.</summary>
    public long Unacted { get; set; }

    /// <summary>The cases that were to get an outcome, and have neither got it nor been lost.</summary>
    public long Overdue => Math.Max(0, Cases - Unacted - Lost.Counts.Values.Sum() - Total.Count);

    public Tally Total
    {
        get
        {
            Tally total = default;
            foreach (var outcomes in Outcomes.Values)
                total += outcomes;
            return total;
        }
    }

    public void AddLateDelay(int days, Tally change) =>
        CollectionsMarshal.GetValueRefOrAddDefault(LateDelays, days, out _) += change;

    public void Add(int band, Tally change) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Outcomes, band, out _) += change;

    public void AddDelays(Dictionary<int, Tally> delays)
    {
        foreach (var (days, tally) in delays)
            CollectionsMarshal.GetValueRefOrAddDefault(Delays, days, out _) += tally;
    }

    public void Merge(TimeBucket next)
    {
        Last = next.Last;
        Cases += next.Cases;
        Unacted += next.Unacted;
        AddDelays(next.Delays);
        Lost.Add(next.Lost);
        foreach (var (days, tally) in next.LateDelays)
            AddLateDelay(days, tally);
        foreach (var (band, tally) in next.Outcomes)
            Add(band, tally);
    }
}
