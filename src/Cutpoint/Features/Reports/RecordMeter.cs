using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>
/// The sums that <see cref="SummaryStore"/> has the database make, from cases in the order in which they were stored. A
/// report reads every case anyway, and would take twice as long with a scan for each sum.
/// </summary>
/// <param name="firstDay">The inputs leave earlier cases out.</param>
internal sealed class RecordMeter(int firstDay)
{
    private readonly Dictionary<CountKey, Sum> groups = [];
    private readonly Dictionary<(int Days, bool Y), long> delays = [];
    private readonly Dictionary<(int Level, int B), long> inputs = [];
    private readonly Queue<DecidedCase> newest = [];
    private readonly Subjects subjects = new();

    public RecordSummary Summary =>
        new(
            [.. groups.Select(each => GroupOf(each.Key, each.Value))],
            [.. delays.Select(each => new DelayCount(each.Key.Days, each.Key.Y, each.Value))],
            subjects.DesignEffect
        );

    public Inputs Inputs =>
        new([.. inputs.Select(each => new InputCount(each.Key.Level, each.Key.B, each.Value))], [.. newest.Reverse()]);

    public void Add(in ReportedCase each)
    {
        var day = each.Day;
        subjects.Add(SubjectKey.Of(each.Subject), each.Y);
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(
            groups,
            new CountKey(day, each.Decision, each.Action, each.Y, each.ToDated().LostAge),
            out var seen
        );
        var own = new Sum(Count: 1, OfB: each.B, OldestAt: each.DecidedAt, LowestB: each.B, HighestB: each.B);
        sum = seen ? sum + own : own;

        if (each is { Y: { } y, OutcomeAt: { } at })
            CollectionsMarshal.GetValueRefOrAddDefault(delays, (Moment.DayOf(at) - day, y), out _)++;
        if (day >= firstDay)
            AddInput(each);
    }

    private static DailyCount GroupOf(CountKey alike, Sum sum) =>
        new(
            alike.Day,
            alike.Decision,
            alike.Action,
            alike.Y,
            alike.LostAge,
            sum.Count,
            sum.OfB,
            sum.OldestAt,
            sum.LowestB,
            sum.HighestB
        );

    private void AddInput(in ReportedCase each)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(inputs, (each.Level, Inputs.Rounded(each.B)), out _)++;
        if (each.Decision is { } decision)
            newest.Enqueue(new DecidedCase(each.Level, each.B, decision));
        if (newest.Count > Inputs.MaxRecent)
            newest.Dequeue();
    }

    private readonly record struct CountKey(int Day, bool? Decision, bool? Action, bool? Y, int? LostAge);

    private readonly record struct Sum(long Count, long OfB, long OldestAt, int LowestB, int HighestB)
    {
        public static Sum operator +(Sum a, Sum b) =>
            new(
                a.Count + b.Count,
                a.OfB + b.OfB,
                Math.Min(a.OldestAt, b.OldestAt),
                Math.Min(a.LowestB, b.LowestB),
                Math.Max(a.HighestB, b.HighestB)
            );
    }
}
