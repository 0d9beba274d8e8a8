using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Switching;

/// <summary>The difference between two models among the cases with one value of a group.</summary>
public sealed record GroupDifference(string Group, string Value, long Cases, Estimate Difference);

/// <summary>Two models on the same cases, each with its own rule, by five-fold cross-validation on the same folds.</summary>
/// <param name="Difference">Per case, the candidate less the present one.</param>
/// <param name="Differing">The cases that the two rules decide differently.</param>
internal sealed record HeadToHead(Estimate Difference, long Differing, IReadOnlyList<GroupDifference> Groups)
{
    /// <summary>Fewer teach a rule next to nothing.</summary>
    public const int MinCases = 30;

    /// <summary>
    /// The folds' rules share most of their cases, so they are lucky or unlucky together, and the spread of the cases
    /// understates the variance. This covers that for the least stable learner in simulations.
    /// </summary>
    private const double VarianceInflation = 1.6;

    /// <summary>Null with too few outcomes. The two samples must differ only in b.</summary>
    public static HeadToHead? Of(Sample present, Sample candidate, GroupTable groups)
    {
        if (present.Scored < MinCases)
            return null;
        var (kind, utility) = (present.Settings.Kind, present.Settings.Utility);
        Func<Case, bool> RuleOf(Sample sample)
        {
            var heldOut = CurveMeter.Of(sample, seed: 0).Folds.HeldOut(kind, utility);
            return each => heldOut(each.Subject).ByLevel.Accepts(each.Level, each.B, each.Stakes);
        }

        var (ofPresent, ofCandidate) = (RuleOf(present), RuleOf(candidate));
        var overall = new Scorer(utility);
        var byGroup = new GroupGains(utility, groups.All);
        foreach (var (old, rescored) in present.ScoredCases.Zip(candidate.ScoredCases))
        {
            var (ours, theirs) = (ofCandidate(rescored.Case), ofPresent(old.Case));
            foreach (var scorer in byGroup.ScorersOf(groups.ValuesOf(old.Case.Groups)).Append(overall))
                scorer.Add(ours, theirs, Observation.Of(old));
        }

        var designEffect = present.DesignEffect;
        Estimate DifferenceOf(Scorer scorer) => scorer.Estimate(designEffect).Widened(VarianceInflation);
        return new HeadToHead(
            DifferenceOf(overall),
            overall.Gain(designEffect)!.Differing,
            [
                .. from each in byGroup.All
                let cases = each.Scorer.Counts.Cases
                orderby each.Value.Group, cases descending
                select new GroupDifference(each.Value.Group, each.Value.Value, cases, DifferenceOf(each.Scorer)),
            ]
        );
    }
}
