using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Scores learners on cases that they were not fitted on: each fifth by what the other four teach. It holds sums by
/// rounded b, not cases.
/// </summary>
internal sealed class CrossValidation(Levels levels, long seed)
{
    public const int FineLevels = 10;

    private const int Folds = 5;

    private readonly SeededRandom random = new(seed, stream: -1);
    private readonly Dictionary<Place, Sum> cells = [];

    public void Add(int level, int? h, int b, bool y, double p)
    {
        var tenth = Math.Min(FineLevels - 1, (h ?? 0) / (Millionths.One / FineLevels));
        var place = new Place(random.Next(Folds), level, tenth, Inputs.Rounded(b));
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, place, out _);
        sum = new Sum(sum.Tally + Tally.Of(y), sum.Expected + p);
    }

    /// <summary>For each utility, what the learner does.</summary>
    /// <param name="ignoresLevels">One threshold for everyone.</param>
    public List<Confusion> Score(LearnerKind kind, IEnumerable<Utility> utilities, bool ignoresLevels)
    {
        var fits = ignoresLevels ? new Fits(cells, 1, _ => 0) : new Fits(cells, levels.Count, place => place.Level);
        Confusion ScoreAt(Utility utility)
        {
            var acts = fits.RuleOf(kind, utility);
            return cells.Aggregate(default(Confusion), (total, cell) => total + cell.Value.If(acts(cell.Key)));
        }

        return [.. utilities.Select(ScoreAt)];
    }

    /// <summary>What ten equal levels of h would earn per case above the present ones.</summary>
    public Estimate GainOfFineLevels(LearnerKind kind, Utility utility)
    {
        var (gain, loss) = ((double)utility.Gain, (double)utility.Loss);
        var coarse = new Fits(cells, levels.Count, place => place.Level).RuleOf(kind, utility);
        var fine = new Fits(cells, FineLevels, place => place.Tenth).RuleOf(kind, utility);
        Lead lead = default;
        foreach (var (place, (outcomes, _)) in cells)
        {
            var (one, other) = (fine(place) ? 1 : 0, coarse(place) ? 1 : 0);
            lead +=
                Lead.Of(one, other, gain).Times(outcomes.Positives)
                + Lead.Of(one, other, -loss).Times(outcomes.Negatives);
        }

        return lead.PerCase(cells.Values.Sum(sum => sum.Tally.Count), gain, loss);
    }

    private readonly record struct Place(int Fold, int Level, int Tenth, int B);

    private readonly record struct Sum(Tally Tally, double Expected)
    {
        public Confusion If(bool acted) =>
            acted ? new(Expected, Tally.Count - Expected, 0, 0) : new(0, 0, Expected, Tally.Count - Expected);
    }

    /// <summary>For each fold, the outcomes of the others, under one way of making levels.</summary>
    private sealed class Fits(Dictionary<Place, Sum> cells, int levelCount, Func<Place, int> levelOf)
    {
        private readonly Cell[][][] training =
        [
            .. Enumerable
                .Range(0, Folds)
                .Select(fold =>
                {
                    var byLevel = cells
                        .Where(cell => cell.Key.Fold != fold)
                        .AggregateBy(
                            cell => (Level: levelOf(cell.Key), cell.Key.B),
                            default(Tally),
                            (sum, cell) => sum + cell.Value.Tally
                        )
                        .OrderBy(cell => cell.Key.B)
                        .ToLookup(cell => cell.Key.Level, cell => new Cell(cell.Key.B, cell.Value));
                    return Enumerable.Range(0, levelCount).Select(level => byLevel[level].ToArray()).ToArray();
                }),
        ];

        public Func<Place, bool> RuleOf(LearnerKind kind, Utility utility)
        {
            var rules = Array.ConvertAll(training, byLevel =>
            {
                var learner = Learner.Create(new Counts(utility, byLevel), new LearnerSettings(kind, utility));
                return Enumerable.Range(0, levelCount).Select(learner.RuleFor).ToArray();
            });
            return place => rules[place.Fold][levelOf(place)].Accepts(place.B);
        }
    }
}
