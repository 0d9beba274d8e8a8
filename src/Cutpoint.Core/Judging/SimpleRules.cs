using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>The baselines that a learner is compared with.</summary>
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
    internal static string[] Possible(bool allHaveH) =>
        allHaveH ? [Model, Person, Average, OneThreshold, Level, All, None] : [Model, OneThreshold, Level, All, None];

    /// <summary>What stands in for b in <see cref="Level"/>: the middle of the level's range, in millionths.</summary>
    internal static int ScoreOf(Levels levels, int level)
    {
        if (levels.Edges.Count == 0)
            return (int)((level + 0.5) * Millionths.One / levels.Count);

        var from = level == 0 ? 0 : levels.Edges[level - 1];
        var to = level == levels.Edges.Count ? Millionths.One : levels.Edges[level];
        return (from + to) / 2;
    }

    /// <summary>In hindsight, the level from which to act. It is the number of levels if acting never pays.</summary>
    internal static int BestLevel(Evidence evidence, Utility utility)
    {
        var (best, highest) = (evidence.Levels.Count, Int128.Zero);
        Tally accepted = default;
        for (var level = evidence.Levels.Count - 1; level >= 0; level--)
        {
            foreach (var cell in evidence.ByLevel[level])
                accepted += cell.Tally;
            if (utility.Score(accepted) > highest)
                (best, highest) = (level, utility.Score(accepted));
        }

        return best;
    }

    /// <summary>In hindsight, the one threshold for everyone.</summary>
    internal static int BestThreshold(Evidence evidence, Utility utility) =>
        new CountTree(utility, [.. evidence.Pooled.Select(cell => new Cell(cell.B, cell.Tally))]).Best.Threshold;

    /// <param name="h">In millionths, as are the next two. Needed by the person and the average.</param>
    internal static bool Decides(string rule, int? h, int b, int breakEven) =>
        rule switch
        {
            Model => b > breakEven,
            Person => h > breakEven,
            Average => h + b > 2 * breakEven,
            _ => rule == All,
        };
}
