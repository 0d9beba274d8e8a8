using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Randomising;

/// <summary>
/// One stretch of a randomised trial, analysed by intention to treat: each case counts in the arm that was drawn for it,
/// whatever the person did.
/// </summary>
/// <param name="From">The day of its first case.</param>
/// <param name="Until">The day of its last.</param>
/// <param name="Difference">
/// The utility per case of what people did, shown less withheld. Its 95% interval holds however often it is looked at.
/// Null until each arm has a mature case whose utility is known.
/// </param>
/// <param name="CasesNeeded">
/// About how many mature cases in all would make a gain of the estimated size clear. Null if it is clear, or no gain is
/// in sight.
/// </param>
public sealed record Trial(
    double ShowShare,
    DateOnly From,
    DateOnly Until,
    TrialArm Shown,
    TrialArm Withheld,
    Estimate? Difference,
    long? CasesNeeded
)
{
    /// <summary>
    /// Up to this share of missing cases, if both arms lack as many, are taken to be like the others. A fifth is the
    /// usual limit for attrition in trials.
    /// </summary>
    private const double MaxMissingAtRandom = 0.2;

    /// <summary>How far the actions and outcomes that are missing have moved each end of the interval, on average.</summary>
    public double WidenedBy { get; init; }

    /// <summary>
    /// The share with the outcome 1, shown less withheld, with the same kind of interval. It differs from 0 only if acting
    /// changes the outcome, or how it is found. Null under selective feedback.
    /// </summary>
    public Estimate? RateDifference { get; init; }

    /// <summary>The stretches before this one, newest first. They are never pooled.</summary>
    public IReadOnlyList<Trial> Earlier { get; init; } = [];

    internal bool RatesDiffer => RateDifference is { Low: > 0 } or { High: < 0 };

    /// <summary>The newest stretch; null if no case's arm was drawn.</summary>
    internal static Trial? Of(Sample sample)
    {
        if (!sample.HasTrial)
            return null;
        Dictionary<Stretch, (ArmMeter Shown, ArmMeter Withheld)> stretches = [];
        ArmMeter ArmOf(in Case each)
        {
            if (!stretches.TryGetValue(each.Stretch, out var arms))
                stretches[each.Stretch] = arms = (new ArmMeter(sample), new ArmMeter(sample));
            return each.IsWithheld ? arms.Withheld : arms.Shown;
        }

        var drawn = sample.Cases.Where(each => each.Case.Stretch.IsRandomised);
        foreach (var each in drawn)
            ArmOf(each.Case).Enrol(each);
        foreach (var each in drawn)
            ArmOf(each.Case).Score(each);

        var trials = stretches
            .OrderByDescending(each => Math.Max(each.Value.Shown.Last, each.Value.Withheld.Last))
            .Select(each => Of(each.Key, each.Value.Shown, each.Value.Withheld))
            .ToList();
        return trials[0] with { Earlier = trials[1..] };
    }

    private static Trial Of(Stretch stretch, ArmMeter shown, ArmMeter withheld)
    {
        static DateOnly DayOf(long time) => DateOnly.FromDayNumber(Timing.Moment.DayOf(time));

        var (ours, theirs) = (shown.Result, withheld.Result);
        var mostAtRandom = shown.IsOneSided || withheld.IsOneSided ? 0 : MaxMissingAtRandom;
        var utility = ArmDifference.Of(shown.Utility, withheld.Utility, mostAtRandom);
        var times = utility?.Chance.TimesAsManyFor(utility.Least);
        return new Trial(
            Millionths.ToDouble(stretch.ShowShare),
            From: DayOf(Math.Min(shown.First, withheld.First)),
            Until: DayOf(Math.Max(shown.Last, withheld.Last)),
            ours,
            theirs,
            utility?.Estimate,
            CasesNeeded: times is null ? null : Figures.RoundedUp((ours.Mature + theirs.Mature) * times.Value)
        )
        {
            WidenedBy = (utility?.Most - utility?.Least) / 2 ?? 0,
            RateDifference = ArmDifference.Of(shown.Rate, withheld.Rate, MaxMissingAtRandom)?.Estimate,
        };
    }
}
