using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>One day's cases, counted by level and band of b, so that memory does not follow their number.</summary>
public sealed class DayCount
{
    /// <summary>The key in <see cref="Delays"/> of the outcomes that came without a date.</summary>
    public const int UnknownDelay = -1;

    /// <summary>By a number that stands for the level and the band.</summary>
    public Dictionary<int, Cohort> Bands { get; } = [];

    /// <summary>For a mature day: the outcomes that came within the horizon, by how many days they took.</summary>
    public Dictionary<int, Tally> Delays { get; } = [];

    /// <summary>In <see cref="Bands"/> these are neither pending nor have an outcome.</summary>
    internal Losses Lost { get; } = new();

    /// <summary>For a mature day under a horizon: the cases that <see cref="Calendar.IsUnacted"/>.</summary>
    internal int Unacted { get; set; }

    internal long Cases => Bands.Values.Sum(cohort => (long)cohort.Cases);

    /// <summary>The cases that have no outcome, and are neither pending nor lost.</summary>
    internal long Unheard => Bands.Values.Sum(cohort => cohort.Cases - cohort.Followed) - Lost.Counts.Values.Sum();

    internal long Pending => Bands.Values.Sum(cohort => (long)cohort.Pending);

    /// <summary>Finished cases with one b.</summary>
    public void Add(int level, int b, Tally outcomes) =>
        Add(Band.Of(level, b), new Cohort((int)outcomes.Count, SumOfB: outcomes.Count * b, Pending: 0, outcomes));

    internal void Add(int band, Cohort change) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Bands, band, out _) += change;

    internal void AddDelay(int days, Tally change) =>
        CollectionsMarshal.GetValueRefOrAddDefault(Delays, days, out _) += change;
}
