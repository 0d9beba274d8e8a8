using System.Runtime.InteropServices;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Judging;

/// <summary>Scores thresholds that are held fixed, beside the baselines at their best in hindsight.</summary>
internal static class FixedRuleJudge
{
    private const double EarlierShare = 2.0 / 3;
    private const int MinCasesOnEachSide = 30;

    /// <summary>Is told each case, with what the rule and the model decide.</summary>
    private delegate void Listener(in SampledCase each, bool acts, bool model);

    /// <summary>Null without a case to score.</summary>
    public static FixedRule? Judge(Sample sample, GroupTable values, Policy rule)
    {
        if (sample.Scored == 0)
            return null;

        var groups = GroupMeter.For(sample, values, isSelective: false);
        Dictionary<int, long> byDay = [];
        void Note(in SampledCase each, bool acts, bool model)
        {
            if (each.IsScored)
                CollectionsMarshal.GetValueRefOrAddDefault(byDay, each.Case.Day, out _)++;
            if (groups is null)
                return;

            var (inGroups, observed) = (values.ValuesOf(each.Case.Groups), Observation.Of(each));
            groups.Add(inGroups, acts ? 1 : 0, each.Case.B, observed);
            foreach (var scorer in groups.ScorersOf(inGroups))
                scorer.Add(acts, model, observed);
        }

        var evaluation = Evaluate(sample, rule, Note);
        var inSample = new FixedRule(
            evaluation,
            groups?.Results(sample.DesignEffect) ?? [],
            OutOfTime: null,
            OutcomesBefore: null
        );
        if (SplitDayOf([.. byDay.Select(day => (day.Key, day.Value))]) is not { } split)
            return inSample;

        var earlier = sample
            .CasebookOn(split, each => AsKnownOn(split, each, sample.Settings.Horizon))
            .LearnerFor(sample.Settings)
            .CurrentPolicy();
        return inSample with
        {
            OutOfTime = Evaluate(sample.Over(sample.Days with { From = split }), earlier),
            OutcomesBefore = earlier.Outcomes,
        };
    }

    /// <summary>The first day of the later cases; null if no day leaves enough on both sides.</summary>
    private static int? SplitDayOf(IReadOnlyCollection<(int Day, long Cases)> scored)
    {
        var day = Quantiles.At(scored, EarlierShare);
        bool LeavesEnough(int? split) =>
            scored.Where(each => each.Day < split).Sum(each => each.Cases) >= MinCasesOnEachSide
            && scored.Where(each => each.Day >= split).Sum(each => each.Cases) >= MinCasesOnEachSide;

        return new int?[] { day + 1, day }.FirstOrDefault(LeavesEnough);
    }

    /// <summary>An outcome without a date is taken to have come at the horizon, or without one at once.</summary>
    private static DatedCase? AsKnownOn(int day, in DatedCase each, Horizon? horizon)
    {
        if (each.Day >= day)
            return null;

        var newsDay = each.OutcomeDay ?? (each.Day + (each.LostAge ?? horizon?.Days ?? 0));
        return newsDay < day ? each : each with { Y = null, OutcomeAt = null, LostAt = null };
    }

    private static Evaluation Evaluate(Sample sample, Policy policy, Listener? note = null)
    {
        var (evidence, utility, designEffect) = (sample.Evidence, sample.Settings.Utility, sample.DesignEffect);
        var single = SimpleRules.BestThreshold(evidence, utility);
        var due = sample.Cases.Where(each => each.IsDue);
        var priced = sample.Stakes is null ? null : due.Select(each => (each.Case.Level, Observation.Of(each)));
        var lowest = SimpleRules.BestLevel(evidence, utility, priced);
        var standings = new StandingMeter(utility, isSelective: false);
        var (firstDay, lastDay) = (int.MaxValue, 0);
        var (weight, ones, sumOfB) = (0.0, 0.0, 0.0);
        foreach (ref readonly var each in sample.Cases)
        {
            if (!each.IsDue)
                continue;

            var (level, b, day) = (each.Case.Level, each.Case.B, each.Case.Day);
            var (observed, stakes) = (Observation.Of(each), each.Case.Stakes);
            var breakEven = utility.BreakEvenAt(stakes);
            var isAccepted = policy.Accepts(level, b, stakes);
            note?.Invoke(each, isAccepted, b > breakEven);

            var acting = StandingMeter.ActingOn(
                each.Case,
                breakEven,
                own: isAccepted,
                oneThreshold: single.Accepts(level: 0, b, stakes),
                level: SimpleRules.DecidesFrom(lowest, level, b, breakEven)
            );
            standings.Add(acting, observed);

            (firstDay, lastDay) = (Math.Min(firstDay, day), Math.Max(lastDay, day));
            weight += each.Weight;
            ones += each.Weight * each.Scored ?? 0;
            sumOfB += each.Weight * Millionths.ToDouble(b);
        }

        var (ours, model) = (standings.Own, standings.Model);
        var possible = SimpleRules.Possible(sample.WithH > 0, isNumeric: sample.ByH is not null);
        var hasDates = firstDay < lastDay;
        return new Evaluation(
            ours.Counts.Cases,
            From: hasDates ? DateOnly.FromDayNumber(firstDay) : null,
            To: hasDates ? DateOnly.FromDayNumber(lastDay) : null,
            Rate: Rates.Share(ones, weight, designEffect)!,
            MeanB: sumOfB / weight,
            Thresholds: policy.Thresholds,
            Standings: standings.Results(FixedRule.Name, possible, designEffect),
            BestLevel: sample.Levels.Names.ElementAtOrDefault(lowest),
            TradeOff.Sentence(ours.Counts.Known, model.Counts.Known, utility, ours, designEffect)
        )
        {
            ThresholdWithoutH = policy.ThresholdWithoutH,
        };
    }
}
