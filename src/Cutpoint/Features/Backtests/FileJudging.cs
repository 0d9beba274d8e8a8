using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Features.Backtests;

internal static class FileJudging
{
    /// <summary>How these thresholds do on the file's cases, held fixed.</summary>
    public static FixedRule? Judge(
        this DatasetFile file,
        IReadOnlyList<int> thresholds,
        LearnerSettings settings,
        double designEffect
    )
    {
        var cases = file.Dated?.Cases ?? file.Data.Cases.Select(past => new DatedPastCase(past, Day: 0, OutcomeDay: 0));
        var groups = file.Dated is null ? file.Data.Groups : file.Dated.Groups;
        var scored = cases.AggregateBy(past => past.Day, 0L, (sum, past) => sum + past.Copies);
        var meter = new FixedRuleMeter(
            file.Data.Levels,
            settings,
            thresholds,
            FixedRuleMeter.SplitDayOf([.. scored.Select(day => (day.Key, day.Value))])
        );

        foreach (var (index, past) in cases.Index())
            meter.Add(past.ToDated(), past.Case.H, past.Scored ? past.Case.Y : null, past.Copies, groups?[index] ?? []);
        return meter.Result(designEffect);
    }
}
