using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Five-fold cross-validation: each fifth of the cases is scored by the rule that the other four teach. It holds sums
/// by rounded b, not cases.
/// </summary>
/// <param name="finer">Other levels for a numeric h, to compare the present ones with.</param>
internal sealed class CrossValidation(Levels levels, Levels finer, long seed)
{
    private const int Folds = 5;

    private readonly SeededRandom random = new(seed, stream: -1);
    private readonly Dictionary<Stratum, RoundedSums<Sum>> sums = [];
    private List<(CellKey Key, Sum Sum)>? cells;
    private Fits? byLevel;
    private Fits? inOneLevel;

    private Fits ByLevel => byLevel ??= new Fits(Cells(), levels.Count, key => (key.Level, key.B));

    private Fits InOneLevel => inOneLevel ??= new Fits(Cells(), 1, key => (0, key.B));

    public void Add(in Case each, Tally outcomes, double p)
    {
        var finerLevel = each.HasH ? finer.OfMillionths(each.H ?? 0) : Levels.WithoutH;
        var stratum = new Stratum(FoldOf(each.Subject, random), each.Level, finerLevel);
        ref var sum = ref (CollectionsMarshal.GetValueRefOrAddDefault(sums, stratum, out _) ??= new())[each.B];
        sum = new Sum(sum.Tally + outcomes, sum.Expected + (outcomes.Count * p));
        (cells, byLevel, inOneLevel) = (null, null, null);
    }

    /// <summary>For each utility, what the learner does.</summary>
    /// <param name="baseline">One of the <see cref="SimpleRules"/> that learn, to score in its place.</param>
    public List<Confusion> Score(LearnerKind kind, IEnumerable<Utility> utilities, string? baseline = null)
    {
        var fits = baseline switch
        {
            SimpleRules.OneThreshold => InOneLevel,
            SimpleRules.Level => new Fits(Cells(), 1, key => (0, SimpleRules.ScoreOf(levels, key.Level, key.B))),
            _ => ByLevel,
        };
        var seen = fits.Seen;

        Confusion ScoreAt(Utility utility)
        {
            var rules = fits.RulesOf(kind, utility);
            Confusion total = default;
            foreach (var (fold, level, b, sum) in seen)
                total += sum.If(rules[fold][level].Accepts(b));
            return total;
        }
        return [.. utilities.Select(ScoreAt)];
    }

    /// <summary>What the finer levels would earn per case above the present ones.</summary>
    public Estimate GainOfFineLevels(LearnerKind kind, Utility utility, double designEffect)
    {
        var coarse = ByLevel.RuleOf(kind.NewestFor(levels), utility);
        var fine = new Fits(Cells(), finer.Count, key => (key.FinerLevel, key.B)).RuleOf(
            kind.NewestFor(finer),
            utility
        );
        var scorer = new Scorer(utility);
        foreach (var (key, (outcomes, _)) in Cells())
            scorer.Add(fine(key), coarse(key), outcomes);
        return scorer.Estimate(designEffect: 1).Widened(designEffect);
    }

    /// <summary>Null for a learner without a curve.</summary>
    public ChanceCalibration? Chances(LearnerKind kind, Utility utility, double designEffect)
    {
        var learners = ByLevel.LearnersOf(kind, utility);
        var meter = new ChanceMeter(isCrossValidated: true);
        foreach (var (key, (outcomes, _)) in Cells())
        {
            var (learner, level) = learners[key.Fold].Holding(key.Level);
            if (learner.AtAnyStakes.ChanceOf(level, key.B) is { } chance)
                meter.Add(chance, key.B, outcomes);
        }
        return meter.Result(designEffect);
    }

    /// <summary>
    /// Given the subject of each case again, in the order in which they were added: the policy that has not learned from
    /// it, and the same for a learner that has one level for all cases.
    /// </summary>
    public Func<long, (Policy ByLevel, Policy InOneLevel)> HeldOut(LearnerKind kind, Utility utility)
    {
        Policy[] PoliciesOf(Fits fits) =>
            Array.ConvertAll(fits.LearnersOf(kind, utility), each => each.CurrentPolicy());
        var policies = PoliciesOf(ByLevel).Zip(PoliciesOf(InOneLevel)).ToArray();
        var again = new SeededRandom(seed, stream: -1);
        return subject => policies[FoldOf(subject, again)];
    }

    private List<(CellKey Key, Sum Sum)> Cells() =>
        cells ??= [
            .. from stratum in sums
            from cell in stratum.Value.Cells
            select (new CellKey(stratum.Key.Fold, stratum.Key.Level, stratum.Key.FinerLevel, cell.B), cell.Sum),
        ];

    /// <summary>A subject's rows stay in one fold, or the rule would be scored on what it was taught.</summary>
    private int FoldOf(long subject, SeededRandom ofOthers) =>
        (subject == Subjects.None ? ofOthers : new SeededRandom(seed, subject)).Next(Folds);

    private readonly record struct Stratum(int Fold, int Level, int FinerLevel);

    private readonly record struct CellKey(int Fold, int Level, int FinerLevel, int B);

    private readonly record struct Sum(Tally Tally, double Expected)
    {
        public Confusion If(bool acted) =>
            acted ? new(Expected, Tally.Count - Expected, 0, 0) : new(0, 0, Expected, Tally.Count - Expected);
    }

    /// <summary>For each fold, the outcomes of the others, under one way of seeing a case.</summary>
    private sealed class Fits(
        List<(CellKey Key, Sum Sum)> cells,
        int levelCount,
        Func<CellKey, (int Level, int B)> view
    )
    {
        private readonly (Cell[][] ByLevel, Cell[] WithoutH)[] training =
        [
            .. Enumerable
                .Range(0, Folds)
                .Select(fold =>
                {
                    var taught = new CountBatch();
                    foreach (var (key, sum) in cells)
                    {
                        if (key.Fold != fold && view(key) is var (level, b))
                            taught.Add(level, b, sum.Tally);
                    }
                    return (taught.ByLevel(levelCount).ToArray(), taught.WithoutH());
                }),
        ];

        /// <summary>The cells in this way of seeing them.</summary>
        public (int Fold, int Level, int B, Sum Sum)[] Seen =>
            [.. cells.Select(cell => (cell.Key.Fold, view(cell.Key).Level, view(cell.Key).B, cell.Sum))];

        public Learner[] LearnersOf(LearnerKind kind, Utility utility) =>
            Array.ConvertAll(training, fold =>
                Learner.Create(
                    new Counts(utility, fold.ByLevel),
                    new Counts(utility, [fold.WithoutH]),
                    new LearnerSettings(kind, utility)
                )
            );

        /// <summary>By fold, then by level.</summary>
        public Rule[][] RulesOf(LearnerKind kind, Utility utility) =>
            Array.ConvertAll(LearnersOf(kind, utility), learner =>
            {
                var rules = new Rule[Levels.WithoutH + 1];
                for (var level = 0; level < levelCount; level++)
                    rules[level] = learner.RuleFor(level);
                rules[Levels.WithoutH] = learner.WithoutH.RuleFor(level: 0);
                return rules;
            });

        public Func<CellKey, bool> RuleOf(LearnerKind kind, Utility utility)
        {
            var rules = RulesOf(kind, utility);
            return key => rules[key.Fold][view(key).Level].Accepts(view(key).B);
        }
    }
}
