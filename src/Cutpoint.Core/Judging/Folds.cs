using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Judging;

/// <param name="Sum">Expected by the true probabilities where they are known, and otherwise as observed.</param>
internal readonly record struct FoldCell(int Fold, int Level, int B, ObservedAndExpected Sum);

/// <summary>The folds of a <see cref="CrossValidation"/> under one set of levels, and what the others teach for each.</summary>
internal sealed class Folds
{
    public const int Count = 5;

    private readonly (Cell[][] ByLevel, Cell[] WithoutH)[] training;

    public Folds(IEnumerable<FoldCell> cells, int levelCount)
    {
        Cells = [.. cells];
        training = [.. Enumerable.Range(0, Count).Select(fold => Outside(fold, levelCount))];
    }

    public FoldCell[] Cells { get; }

    /// <summary>By fold.</summary>
    public Learner[] LearnersOf(LearnerKind kind, Utility utility) => LearnersOf(CountsAt(utility), kind, utility);

    /// <summary>By fold, then by level.</summary>
    public Rule[][] RulesOf(LearnerKind kind, Utility utility) => Array.ConvertAll(LearnersOf(kind, utility), RulesOf);

    /// <summary>For each utility, what the learner does.</summary>
    public List<Confusion> Score(LearnerKind kind, IReadOnlyList<Utility> utilities)
    {
        // Each learner is done with the counts before the next weighs them anew.
        var counts = CountsAt(utilities[0]);
        return [.. utilities.Select(utility => Score(Array.ConvertAll(LearnersOf(counts, kind, utility), RulesOf)))];
    }

    private static Learner[] LearnersOf(
        (Counts ByLevel, Counts WithoutH)[] counts,
        LearnerKind kind,
        Utility utility
    ) =>
        Array.ConvertAll(counts, fold =>
            Learner.Create(fold.ByLevel, fold.WithoutH, new LearnerSettings(kind, utility))
        );

    private static Rule[] RulesOf(Learner learner)
    {
        var rules = new Rule[Levels.WithoutH + 1];
        for (var level = 0; level < learner.Counts.LevelCount; level++)
            rules[level] = learner.RuleFor(level);
        rules[Levels.WithoutH] = learner.WithoutH.RuleFor(level: 0);
        return rules;
    }

    private (Counts, Counts)[] CountsAt(Utility utility) =>
        Array.ConvertAll(training, fold => (new Counts(utility, fold.ByLevel), new Counts(utility, [fold.WithoutH])));

    private Confusion Score(Rule[][] rules)
    {
        Confusion total = default;
        foreach (var (fold, level, b, sum) in Cells)
        {
            var (ones, zeros) = (sum.Expected(true), sum.Expected(false));
            total += rules[fold][level].Accepts(b)
                ? new Confusion(ones, zeros, 0, 0)
                : new Confusion(0, 0, ones, zeros);
        }
        return total;
    }

    private (Cell[][], Cell[]) Outside(int fold, int levelCount)
    {
        var taught = new CountBatch(capacity: Cells.Length);
        foreach (var cell in Cells)
        {
            if (cell.Fold != fold)
                taught.Add(cell.Level, cell.B, cell.Sum.Outcomes);
        }
        return ([.. taught.ByLevel(levelCount)], taught.WithoutH());
    }
}
