using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Five-fold cross-validation: each fifth of the cases is scored by the rule that the other four teach. It holds sums
/// by rounded b, not cases. Once all are added, threads can share it.
/// </summary>
internal sealed class CrossValidation(Levels levels, long seed)
{
    private const int BatchCases = 256;

    private readonly SeededRandom random = new(seed, stream: -1);
    private readonly Dictionary<Stratum, RoundedSums<ObservedAndExpected>> sums = [];

    // The sums outgrow the processor's cache, and in a tight loop the waits for them overlap.
    private readonly List<(RoundedSums<ObservedAndExpected> Sums, int B, ObservedAndExpected More)> waiting = [];

    private Folds? byLevel;
    private Folds? inOneLevel;

    public static Levels TenLevels { get; } = Levels.Create(null, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]);

    /// <summary>They have the edges of all the finer levels that the present ones are compared with.</summary>
    private static Levels Bands { get; } =
        Levels.Create(null, [.. TenLevels.Edges.Union(FittedLevels.Grid.Edges).Order().Select(Millionths.ToDouble)]);

    private Folds ByLevel => byLevel ??= FoldsOf(Settled(), levels.Count, stratum => stratum.Level);

    private Folds InOneLevel => inOneLevel ??= FoldsOf(Settled(), levelCount: 1, _ => 0);

    public void Add(in Case each, Tally outcomes, double p)
    {
        var band = each.H is { } h ? Bands.OfMillionths(h) : Stratum.NoBand;
        var stratum = new Stratum(FoldOf(each.Subject, random), each.Level, band);
        var ofStratum = CollectionsMarshal.GetValueRefOrAddDefault(sums, stratum, out _) ??= new();
        waiting.Add((ofStratum, each.B, new ObservedAndExpected(outcomes, outcomes.Count * p)));
        if (waiting.Count == BatchCases)
            Settled();
        (byLevel, inOneLevel) = (null, null);
    }

    /// <summary>For each utility, what the learner does.</summary>
    /// <param name="baseline">One of the <see cref="SimpleRules"/> that learn, to score in its place.</param>
    public List<Confusion> Score(LearnerKind kind, IReadOnlyList<Utility> utilities, string? baseline = null)
    {
        FoldCell ByLevelAlone(FoldCell cell) =>
            cell with
            {
                Level = 0,
                B = SimpleRules.ScoreOf(levels, cell.Level, cell.B),
            };

        var folds = baseline switch
        {
            SimpleRules.OneThreshold => InOneLevel,
            SimpleRules.Level => new Folds(ByLevel.Cells.Select(ByLevelAlone), levelCount: 1),
            _ => ByLevel,
        };
        return folds.Score(kind, utilities);
    }

    /// <summary>What finer levels would earn above the present ones, per case whose h is a number.</summary>
    /// <param name="finer"><see cref="TenLevels"/> or <see cref="FittedLevels.Grid"/>.</param>
    public Estimate GainOf(Levels finer, LearnerKind kind, Utility utility, double designEffect)
    {
        int FinerLevelOf(Stratum stratum) => stratum.Band == 0 ? 0 : finer.OfMillionths(Bands.Edges[stratum.Band - 1]);

        var numeric = Settled().Where(each => each.Key.Band != Stratum.NoBand).ToDictionary();
        var coarse = ByLevel.RulesOf(kind.NewestFor(levels), utility);
        var fine = FoldsOf(numeric, finer.Count, FinerLevelOf).RulesOf(kind.NewestFor(finer), utility);
        var scorer = new Scorer(utility);
        foreach (var (stratum, byB) in numeric)
        {
            var (ours, theirs) = (fine[stratum.Fold][FinerLevelOf(stratum)], coarse[stratum.Fold][stratum.Level]);
            foreach (var (b, sum) in byB.Cells)
                scorer.Add(ours.Accepts(b), theirs.Accepts(b), sum.Outcomes);
        }
        return scorer.Estimate(designEffect: 1).Widened(designEffect);
    }

    /// <summary>Null for a learner without a curve.</summary>
    public ChanceCalibration? Chances(LearnerKind kind, Utility utility, double designEffect)
    {
        var learners = ByLevel.LearnersOf(kind, utility);
        var meter = new ChanceMeter(isCrossValidated: true);
        foreach (var cell in ByLevel.Cells)
        {
            var (learner, level) = learners[cell.Fold].Holding(cell.Level);
            if (learner.AtAnyStakes.ChanceOf(level, cell.B) is { } chance)
                meter.Add(chance, cell.B, cell.Sum.Outcomes);
        }
        return meter.Result(designEffect);
    }

    /// <summary>
    /// Given the subject of each case again, in the order in which they were added: the policy that has not learned from
    /// it, and the same for a learner that has one level for all cases.
    /// </summary>
    public Func<long, (Policy ByLevel, Policy InOneLevel)> HeldOut(LearnerKind kind, Utility utility)
    {
        Policy[] PoliciesOf(Folds folds) =>
            Array.ConvertAll(folds.LearnersOf(kind, utility), each => each.CurrentPolicy());
        var policies = PoliciesOf(ByLevel).Zip(PoliciesOf(InOneLevel)).ToArray();
        var again = new SeededRandom(seed, stream: -1);
        return subject => policies[FoldOf(subject, again)];
    }

    private static Folds FoldsOf(
        Dictionary<Stratum, RoundedSums<ObservedAndExpected>> strata,
        int levelCount,
        Func<Stratum, int> levelOf
    ) =>
        new(
            from alike in strata.GroupBy(each => (each.Key.Fold, Level: levelOf(each.Key)), each => each.Value)
            from cell in Total(alike).Cells
            select new FoldCell(alike.Key.Fold, alike.Key.Level, cell.B, cell.Sum),
            levelCount
        );

    private static RoundedSums<ObservedAndExpected> Total(IEnumerable<RoundedSums<ObservedAndExpected>> parts)
    {
        var total = new RoundedSums<ObservedAndExpected>();
        foreach (var (b, sum) in parts.SelectMany(part => part.Cells))
            total[b] += sum;
        return total;
    }

    private Dictionary<Stratum, RoundedSums<ObservedAndExpected>> Settled()
    {
        lock (waiting)
        {
            foreach (var (ofStratum, b, more) in waiting)
                ofStratum[b] += more;
            waiting.Clear();
            return sums;
        }
    }

    /// <summary>A subject's rows stay in one fold, or the rule would be scored on what it was taught.</summary>
    private int FoldOf(long subject, SeededRandom ofOthers) =>
        (subject == Subjects.None ? ofOthers : new SeededRandom(seed, subject)).Next(Folds.Count);

    /// <param name="Band">That of a numeric h, among the <see cref="Bands"/>.</param>
    private readonly record struct Stratum(int Fold, int Level, int Band)
    {
        public const int NoBand = -1;
    }
}
