using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using static System.FormattableString;

namespace Cutpoint.Core.Warnings;

/// <summary>
/// Tells whether the levels waste what people know, where h is a probability. It cross-validates them against the grid
/// of <see cref="FittedLevels"/>.
/// </summary>
internal sealed class LevelUse(Sample sample) : IMeter<LevelUse>
{
    public const string Code = "levels_unused";

    private const int MinCases = 100;
    private const double NearlyAll = 0.9;

    /// <summary>Levels are fine enough if none has more of the cases.</summary>
    private const double SmallShare = 0.2;

    /// <summary>As a share of what is at stake in a case. New levels need a new deployment, which less is not worth.</summary>
    private const double MinGain = 0.01;

    private readonly long[] byLevel = new long[sample.Levels.Count];
    private readonly long[] byFinerLevel = new long[FittedLevels.Grid.Count];
    private long outcomes;

    public static LevelUse For(Sample sample) => new(sample);

    public static Finding? Warning(Inspection found) => found.Period.Meters.Filled<LevelUse>().Warning();

    public void Add(in SampledCase each)
    {
        if (each.Case.H is not { } h)
            return;

        byLevel[each.Case.Level]++;
        byFinerLevel[FittedLevels.Grid.OfMillionths(h)]++;
        outcomes += each.Outcomes.Count;
    }

    private Finding? Warning()
    {
        var (levels, utility) = (sample.Levels, sample.Settings.Utility);
        var cases = byLevel.Sum();
        var (fullest, inFullest) = byLevel.Index().MaxBy(level => level.Item);
        if (cases < MinCases || inFullest <= SmallShare * cases)
            return null;

        var gain =
            outcomes < MinCases
                ? null
                : sample
                    .Meters.Filled<LearnerJudge>()
                    .Folds.GainOf(FittedLevels.Grid, LearnerKind.Adaptive, utility, sample.DesignEffect);
        var isCrowded = inFullest >= NearlyAll * cases && byFinerLevel.Max() < NearlyAll * cases;
        if (!isCrowded && !(gain?.Low > MinGain * utility.Stake))
            return null;

        var problem = isCrowded
            ? Invariant(
                $"{inFullest:N0} of {cases:N0} cases fall into the level {UserText.Quote(levels.Names[fullest])}, although {Slots.Of("h", "people's confidence")} varies."
            )
            : "The levels are too wide to use all that people know.";
        var worth = gain is null
            ? "There are too few outcomes yet to say what finer levels would gain."
            : $"Finer levels would gain {gain.PerThousand()}, scored out of sample.";
        return new Finding(
            Code,
            $"{problem} {worth}",
            $"Have Cutpoint fit the levels: {Slots.Of("fitLevels", "use --fit-levels or \"fitLevels\", or leave the levels to the console")}. "
                + "A deployment's levels are fixed, so export its cases and import them into a new one."
        );
    }
}
