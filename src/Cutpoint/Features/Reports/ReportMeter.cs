using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Screening;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Reports;

/// <summary>All that a report measures in one reading of a deployment's cases.</summary>
/// <param name="proposed">The version of a proposal that waits.</param>
/// <param name="earlier">A reading of the same cases, whose life tables give the weights for lost ones.</param>
internal sealed class ReportMeter(
    Snapshot now,
    Snapshot? proposed,
    DaySpan period,
    List<SettledCount> settled,
    ReportMeter? earlier
)
{
    /// <summary>Saves parsing where cases are alike. There can be as many combinations of groups as cases.</summary>
    private const int MaxRemembered = 2000;

    private readonly Dictionary<string, GroupValue[]> groups = [];

    /// <summary>Of every case, of the period or not.</summary>
    public RecordMeter Sums { get; } = new(now.Calendar.FirstDay);

    public CaseWeights Weights { get; } = new(now.Calendar, earlier?.Weights.FollowUpIfLost);

    public HistoryMeter? InUse { get; } = HistoryMeter.For(now.Deciding, now.Calendar, settled, earlier?.InUse);

    public HistoryMeter? Proposed { get; } = HistoryMeter.For(proposed, now.Calendar, settled, earlier?.Proposed);

    public bool HasLost =>
        (Weights.FollowUpIfLost ?? InUse?.Weights.FollowUpIfLost ?? Proposed?.Weights.FollowUpIfLost) is not null;

    public AucMeter Auc { get; } = new();

    public LevelMeter LevelUse { get; } = new(now.Settings.Levels);

    public PerformanceMeter Performance { get; } =
        new(
            now.Settings.Utility,
            settled.Where(day => day.WasDecided && period.Contains(day.Day)).Sum(day => day.Count)
        );

    public LiveJudge Judge { get; } = new(now.Settings.Levels, now.Settings.Learning);

    /// <summary>The weighted outcomes of the mature cases; null unless there are weights.</summary>
    public CountBatch? Outcomes { get; } = earlier?.Weights.FollowUpIfLost is null ? null : new();

    public long Blind { get; private set; }

    public void Add(in ReportedCase stored)
    {
        var inGroups = GroupsIn(stored.Groups);
        Sums.Add(stored);
        InUse?.Add(stored, inGroups);
        Proposed?.Add(stored, inGroups);
        if (!period.Contains(stored.Day))
            return;

        var each = stored.On(now.Calendar);
        var weight = Weights.Add(stored);
        Blind += stored.IsBlind ? 1 : 0;
        Judge.Add(each, inGroups, weight);
        LevelUse.Add(each.Level, each.H, each.B, each.IsMature ? each.Y : null, SubjectKey.Of(stored.Subject));
        if (each is not { IsMature: true, Y: { } y })
            return;

        if (each.Decision is { } decision)
            Performance.Add(each.B, decision, each.Action, y);

        var isLearned = period != DaySpan.All || stored.Day >= now.Calendar.FirstDay;
        for (var copy = 0; copy < weight.Copies; copy++)
        {
            Auc.Add(each.Level, each.H, each.B, y);
            if (isLearned)
                Outcomes?.Add(each.Level, each.B, Tally.Of(y));
        }
    }

    private GroupValue[] GroupsIn(string? json)
    {
        if (json is null)
            return [];

        if (groups.TryGetValue(json, out var parsed))
            return parsed;

        parsed = CaseGroups.FromJson(json);
        if (groups.Count < MaxRemembered)
            groups[json] = parsed;
        return parsed;
    }
}
