using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Numerics;
using Cutpoint.Core.Sampling;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>Warnings about what people say and do.</summary>
internal static class PeopleChecks
{
    public const string OverruledCode = "advice_overruled";
    public const string UninformativeCode = "h_uninformative";
    public const string TooGoodCode = "h_too_good";

    /// <summary>Few people have an AUC clearly above this for an outcome that is still open.</summary>
    private const double NearlyPerfect = 0.95;

    /// <summary>With few of one outcome the interval is wide even where no case is out of order.</summary>
    private const double Perfect = 0.99;

    private const double PerfectOnFew = 0.85;

    /// <summary>People who answer only when they have a hunch do not change the odds by so many times.</summary>
    private const double TellingOdds = 4;

    /// <summary>Below this AUC, a confidence says next to nothing.</summary>
    private const double Weak = 0.6;

    /// <summary>For all values together.</summary>
    private const double SignificanceLevel = 0.05;

    private const int MinOfEachOutcome = 10;
    private const int MaxNamed = 5;
    private const int StepsPerLogOdds = 4;

    /// <summary>The overrules clearly cost something, and more than half of the most that the advice can have gained.</summary>
    public static Finding? Overruled(Inspection found)
    {
        var conduct = ActionJudge.Of(found.Present);
        if (
            conduct.Shown
                is not { AdviceAgainstActions: { Low: > 0, Mean: { } cost } lost, AdviceAgainstModel: { } advice }
            || cost <= advice.High / 2
        )
        {
            return null;
        }

        var overruling = conduct.Overruling!;
        return new Finding(
            OverruledCode,
            Invariant(
                $"People overruled the advice in {Figures.Percent(overruling.Rate.Mean)} of the {overruling.Cases:N0} cases whose action is known. "
            )
                + $"That cost {new Estimate(cost, lost.Low, lost.High).PerThousand()}, which is more than half of what the advice could gain over the model there.",
            "Review the overruled cases and their reasons. Check too that the front end reports every action, and the right way round."
        );
    }

    /// <summary>
    /// Overall, or else for each group: the AUC of h is clearly under 0.6. A value is also named if it cannot be told
    /// from guessing, and is clearly under two thirds as far above that as all together. Values share Bonferroni's level.
    /// </summary>
    public static IEnumerable<Finding> Uninformative(Inspection found)
    {
        var sample = found.Period;

        // Nothing can be said of how the outcome goes with an h that has had only one value.
        if (sample.RankedByH.Count(each => each.Count > 0) < 2 || !IsEnough(sample.RankedByH))
            return [];
        var overall = Auc.Of(sample.RankedByH, sample.DesignEffect)!;
        if (UpperBound(sample.RankedByH, sample, tests: 1) < Weak)
        {
            return
            [
                Warning(
                    $": its AUC is {Text(overall)}, where guessing has 0.50.",
                    "Check that the right column or field is sent, and on the right scale. If so, asking for it gains little."
                ),
            ];
        }

        var values = ByValue(sample, found.Groups).FindAll(each => IsEnough(each.Rising));
        return from each in values
            let auc = Auc.Of(each.Rising, sample.DesignEffect)!
            let limit = auc.Low > 0.5 ? Weak : Math.Max(Weak, 0.5 + ((overall.Mean - 0.5) * 2 / 3))
            where UpperBound(each.Rising, sample, values.Count) < limit
            orderby each.Value.Group, auc.Mean
            group $"{Text(auc)} for {UserText.Quote(each.Value.Value)}" by each.Value.Group into named
            let more = named.Count() > MaxNamed ? Invariant($", and as low for {named.Count() - MaxNamed:N0} more") : ""
            select Warning(
                Invariant(
                    $" for part of the group {UserText.Quote(named.Key)}. Its AUC is {string.Join(", ", named.Take(MaxNamed))}{more}. All cases together have {overall.Mean:0.00}, and guessing has 0.50."
                ),
                "Find out how it is given there. One rule serves everyone, so such answers also lower what the others gain. Cases that are much alike can have a low AUC too."
            );
    }

    /// <summary>Where the model is as good, the task may just be easy.</summary>
    public static Finding? TooGood(Sample sample)
    {
        if (
            !IsEnough(sample.RankedByH)
            || Auc.Of(sample.RankedByH, sample.DesignEffect) is not { } auc
            || auc is not ({ Low: > NearlyPerfect } or { Mean: > Perfect, Low: > PerfectOnFew })
        )
        {
            return null;
        }
        var model = Auc.Of(sample.Evidence.RankedByB, sample.DesignEffect)!;
        return model.Mean >= auc.Low
            ? null
            : new Finding(
                TooGoodCode,
                Invariant(
                    $"The outcome follows {Slots.Of("h", "people's confidence")} almost perfectly: its AUC is {Text(auc)}, against the model's {model.Mean:0.00}."
                ),
                "Check that the outcome was not made from it, and that it was not recorded or changed once the outcome was known. If it was, no gain shown here will come in use."
            );
    }

    /// <summary>In a file, h may have been collected afterwards, as by a review of the cases that went badly.</summary>
    public static Finding? GivenByOutcome(Inspection found)
    {
        static string Rate(ObservedAndExpected some) =>
            Invariant(
                $"{Figures.Percent((double)some.Observed(true) / some.Outcomes.Count)} of {some.Outcomes.Count:N0}"
            );

        var split = found.Survey.ImportedByAnswer;
        var fewest = Math.Min(split.With.Outcomes.Count, split.Without.Outcomes.Count);
        var oddsRatio = split.LeastOddsRatio(found.Present.DesignEffect, standardErrors: 3);
        if (fewest < GroupResult.MinCases || oddsRatio < TellingOdds)
            return null;

        return new Finding(
            TooGoodCode,
            $"Whether a case has {Slots.Of("h", "people's confidence")} at all gives its outcome away. The outcome {Slots.Outcome(true)} came in {Rate(split.With)} cases with it, and in {Rate(split.Without)} without, which the model does not explain.",
            "Check that it was not collected once the outcome was known, or mostly for cases with one outcome. If it was, no gain shown here will come in use."
        );
    }

    private static Finding Warning(string detail, string advice) =>
        new(UninformativeCode, $"The outcome hardly rises with {Slots.Of("h", "people's confidence")}{detail}", advice);

    private static string Text(Estimate auc) =>
        Invariant($"{auc.Mean:0.00} (95% interval {auc.Low:0.00} to {auc.High:0.00})");

    private static bool IsEnough(List<Tally> rising) =>
        rising.Aggregate(default(Tally), (sum, each) => sum + each)
            is { Count: >= GroupResult.MinCases, Positives: >= MinOfEachOutcome, Negatives: >= MinOfEachOutcome };

    private static double UpperBound(List<Tally> rising, Sample sample, int tests) =>
        Auc.Of(rising, sample.DesignEffect, z: -Normal.InvCDF(0, 1, SignificanceLevel / tests))!.High;

    /// <summary>The outcomes of each value of each group, in rising order of h. Spellings of one value are joined.</summary>
    private static List<(GroupValue Value, List<Tally> Rising)> ByValue(Sample sample, GroupTable? groups)
    {
        if (groups is not { All.Count: > 0 })
            return [];
        var isNumeric = sample.ByH is not null;
        Dictionary<(GroupValue Value, int Rank), Tally> cells = [];
        foreach (var each in sample.ScoredCases.Where(each => each.Case.HasH))
        {
            var rank = isNumeric
                ? (int)Math.Round(StepsPerLogOdds * PortableMath.LogOdds(each.Case.H!.Value))
                : each.Case.Level;
            foreach (var value in groups.ValuesOf(each.Case.Groups))
                CollectionsMarshal.GetValueRefOrAddDefault(cells, (value, rank), out _) += each.Outcomes;
        }

        return
        [
            .. from cell in cells
            group cell by (cell.Key.Value.Group, GroupMeter.KeyOf(cell.Key.Value.Value)) into alike
            let byRank = alike.AggregateBy(cell => cell.Key.Rank, default(Tally), (sum, cell) => sum + cell.Value)
            select (alike.First().Key.Value, byRank.OrderBy(rank => rank.Key).Select(rank => rank.Value).ToList()),
        ];
    }
}
