using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Sampling;

/// <summary>What only all of a <see cref="Sample"/>'s cases together can tell. Their weights rest on it.</summary>
internal sealed class SampleTotals
{
    public SampleTotals(IEnumerable<ArraySegment<Case>> chunks, DaySpan days, Calendar calendar)
    {
        FollowUp = new FollowUp(calendar.Horizon?.Days ?? 0);
        var subjects = new Subjects();
        var stakes = new StakesMeter();
        foreach (var chunk in chunks)
        {
            foreach (ref readonly var each in chunk.AsSpan())
            {
                if (!days.Contains(each.Day))
                    continue;

                Count++;
                HasP |= each.P is not null;
                WithH += each.HasH ? 1 : 0;
                stakes.Add(each.Stakes, each.Value is not null);
                HasTrial |= each.Stretch.IsRandomised;
                var y = FollowUp.Add(each.ToDated(), calendar);
                subjects.Add(each.Subject, y);
                ScoredDecisions += each.Decision is not null && y is not null && calendar.IsMature(each.Day) ? 1 : 0;
            }
        }

        Stakes = stakes.Result;
        Clusters = subjects.Clusters;
        SubjectCount = subjects.Count;
        DesignEffectOfSubjects = subjects.DesignEffect;
    }

    public long Count { get; }

    public long WithH { get; }

    public bool HasP { get; }

    public bool HasTrial { get; }

    public long ScoredDecisions { get; }

    public FollowUp FollowUp { get; }

    public StakesSummary? Stakes { get; }

    public int[] Clusters { get; }

    public long? SubjectCount { get; }

    public double DesignEffectOfSubjects { get; }
}
