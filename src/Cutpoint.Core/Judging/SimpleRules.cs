using System.Numerics;
using System.Runtime.CompilerServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Judging;

/// <summary>The baselines that a learner is compared with. In a case without h, they take b in its place.</summary>
public static class SimpleRules
{
    public const string Model = "model";
    public const string Person = "person";
    public const string Average = "average";
    public const string All = "all";
    public const string None = "none";

    /// <summary>It learns: the published algorithm with one level for everyone.</summary>
    public const string OneThreshold = "single";

    /// <summary>It learns too, and ignores the model: the same algorithm, with the level in place of b.</summary>
    public const string Level = "level";

    internal static IReadOnlyList<string> Alternatives { get; } = [Average, Person, OneThreshold, Level, All, None];

    /// <summary>The model first.</summary>
    /// <param name="hasH">Some case has an h.</param>
    /// <param name="isNumeric">Every h is a number.</param>
    internal static string[] Possible(bool hasH, bool isNumeric) =>
        (hasH, isNumeric) switch
        {
            (false, _) => [Model, OneThreshold, All, None],
            (_, false) => [Model, OneThreshold, Level, All, None],
            _ => [Model, Person, Average, OneThreshold, Level, All, None],
        };

    /// <summary>What stands in for b in <see cref="Level"/>: the middle of the level's range, in millionths.</summary>
    internal static int ScoreOf(Levels levels, int level, int b) =>
        level == Levels.WithoutH ? b : levels.MiddleOf(level);

    /// <summary>What acting from the lowest of these levels up decides.</summary>
    internal static bool DecidesFrom(int lowest, int level, int b, int breakEven) =>
        level == Levels.WithoutH ? b > breakEven : level >= lowest;

    /// <summary>In hindsight, the level from which to act. It is the number of levels if acting never pays.</summary>
    /// <param name="priced">The same cases one by one, if some have stakes or a value of their own.</param>
    internal static int BestLevel(
        Evidence evidence,
        Utility utility,
        IEnumerable<(int Level, Observation Case)>? priced
    )
    {
        if (priced is null)
        {
            Int128 ScoreOf(Observed[] cells) =>
                utility.Score(cells.Aggregate(default(Tally), (sum, cell) => sum + cell.Tally));
            return BestLevel<Int128>([.. evidence.ByLevel.Select(ScoreOf)]);
        }

        var worths = new double[evidence.Levels.Count];
        foreach (var (level, each) in priced.Where(each => each.Level != Levels.WithoutH))
            worths[level] += each.Weight * each.WorthOr(Payoffs.Of(utility.Stakes));
        return BestLevel(worths);
    }

    /// <summary>In hindsight, the one threshold for everyone.</summary>
    internal static Policy BestThreshold(Evidence evidence, Utility utility) =>
        Learner
            .Create(evidence.PooledCounts(utility), new LearnerSettings(LearnerKind.Threshold, utility))
            .CurrentPolicy();

    /// <param name="h">In millionths, as are the next two.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool Decides(string rule, int? h, int b, int breakEven) =>
        rule switch
        {
            Model => b > breakEven,
            Person => (h ?? b) > breakEven,
            Average => (h ?? b) + b > 2 * breakEven,
            _ => rule == All,
        };

    private static int BestLevel<T>(T[] worths)
        where T : INumber<T>
    {
        var (best, highest, sum) = (worths.Length, T.Zero, T.Zero);
        for (var level = worths.Length - 1; level >= 0; level--)
        {
            sum += worths[level];
            if (sum > highest)
                (best, highest) = (level, sum);
        }

        return best;
    }
}
