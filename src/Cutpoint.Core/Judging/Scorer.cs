using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Core.Judging;

/// <summary>The draw that decided a case below the threshold.</summary>
/// <param name="Chance">Of exploring it, in millionths.</param>
internal readonly record struct Draw(int Chance, bool WasExplored)
{
    /// <summary>Of a decided case; null if nothing was drawn.</summary>
    public static Draw? Of(in Case each, bool isSelective) =>
        isSelective && each.Probability is > 0 and < Millionths.One
            ? new Draw(each.Probability, WasExplored: each.Decision is true)
            : null;
}

/// <summary>
/// Scores one way of deciding against another on the same cases. Every gain and every confusion matrix comes from here.
/// <code>
/// 95% interval of the total = Σd ± 1.96 × √(Σd² − (Σd)² / n + best² + worst²)
/// </code>
/// A subject's differences are summed before they are squared. One more subject with the largest gain and one with the
/// largest loss keep the interval honest where the two differ on few, after Bonett and Price, and where a few cases are
/// huge. An unknown outcome gets Manski's bounds.
/// </summary>
internal sealed class Scorer(Utility utility)
{
    private readonly Payoffs usual = Payoffs.Of(utility.Stakes);
    private readonly RefusedCases refused = new();
    private readonly Dictionary<long, (double Ones, double Zeros)> bySubject = [];
    private PairedDifference totals;
    private PairedDifference spreads;
    private PairedDifference spreadsWithSubject;
    private DecisionCounts counts;
    private double totalWeight;
    private long differing;
    private Unknowns unknowns;
    private Payoffs largest;
    private double earned;

    /// <summary>The plain cases that are not in the sums yet, by the two decisions and the outcome.</summary>
    private readonly long[] waiting = new long[8];

    /// <summary>The range of the true probabilities. Where they are known, less is at stake in a case.</summary>
    public (double Least, double Most) RangeOfP { get; init; } = (0, 1);

    public DecisionCounts Counts => Settled().counts;

    /// <summary>Some case had stakes or a value of its own.</summary>
    public bool IsPriced { get; private set; }

    /// <summary>What our rule brought in all over never acting, on the cases with an outcome. Null unless <see cref="IsPriced"/>.</summary>
    public double? Earned => IsPriced ? Settled().earned : null;

    /// <summary>How much more it won than the other on outcomes of 1, and how much more it lost on those of 0.</summary>
    public Payoffs Differences => new(Settled().totals.Ones, totals.Zeros);

    public void Add(bool ours, bool theirs, in Observation each)
    {
        if (each.PlainOutcome is { } y)
            waiting[KindOf(ours, theirs, y)]++;
        else
            Add(ours, theirs, each, times: 1);
    }

    /// <summary>For plain cases that were all decided alike.</summary>
    public void Add(bool ours, bool theirs, Tally outcomes)
    {
        waiting[KindOf(ours, theirs, y: false)] += outcomes.Negatives;
        waiting[KindOf(ours, theirs, y: true)] += outcomes.Positives;
    }

    /// <param name="acts">The share of its runs in which our rule acted.</param>
    /// <param name="difference">That share less the other's.</param>
    /// <param name="spread">What the case counts for in the interval, in place of the difference.</param>
    /// <param name="times">So many such cases. Above 1 only for plain ones.</param>
    public void Add(double acts, double difference, double spread, in Observation each, long times = 1)
    {
        Count(acts, differs: spread != 0, each, times);
        if (spread == 0)
            return;

        if (each.P is not { } p)
        {
            unknowns += Unknowns.Of(difference * each.Weight, each.StakesOr(usual));
            return;
        }

        var (ones, zeros) = each.Weight * each.RealisedOr(usual) * new Payoffs(p, 1 - p);
        totals += PairedDifference.Of(difference * ones, difference * zeros).Times(times);
        spreads += PairedDifference.Of(spread * ones, spread * zeros).Times(times);
        if (each.Subject == Subjects.None)
            return;

        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(bySubject, each.Subject, out _);
        sum = (sum.Ones + (spread * ones), sum.Zeros + (spread * zeros));
        spreadsWithSubject += PairedDifference.Of(spread * ones, spread * zeros);
    }

    /// <summary>In place of Add, for a case that could have been explored and was not.</summary>
    /// <param name="chance">Of exploring it, in millionths.</param>
    public void AddRefused(bool ours, bool theirs, int chance, in Observation each)
    {
        Count(ours ? 1 : 0, ours != theirs, each, times: 1);
        if (ours != theirs)
            refused.AddRefused(GainMeter.SignOf(ours, theirs), chance, each, usual);
    }

    /// <summary>Beside Add, for an explored case, which stands for those like it that were refused.</summary>
    /// <param name="sign">As it would be had the case been refused.</param>
    public void AddExplored(int sign, int chance, in Observation each)
    {
        if (sign != 0)
            refused.AddExplored(sign, chance, each, usual);
    }

    /// <summary>In place of Add, for a case whose decision may have been drawn.</summary>
    /// <param name="ifRefused">What our rule would have decided had the case not been explored.</param>
    /// <param name="draw">Null if nothing was drawn.</param>
    public void Add(bool ours, bool ifRefused, bool theirs, Draw? draw, in Observation each)
    {
        if (draw is { WasExplored: false, Chance: var missed })
        {
            AddRefused(ours, theirs, missed, each);
            return;
        }

        Add(ours, theirs, each);
        if (draw is { Chance: var chance })
            AddExplored(GainMeter.SignOf(ifRefused, theirs), chance, each);
    }

    /// <summary>Null without cases.</summary>
    /// <param name="factors">For all gains and all losses, in a sensitivity analysis.</param>
    public Gain? Gain(double designEffect, Payoffs? factors = null)
    {
        if (Settled().totalWeight == 0)
            return null;

        var at = factors ?? Payoffs.One;
        var (unsupported, unknown) = refused.Unsupported;
        unknown += unknowns;
        var sum = (totals + unsupported).Sum(at);
        var square = SquaredHalfWidth(sum, (spreads + unsupported).SumOfSquares(at), at, designEffect);
        Bounds[] parts = [new(sum, sum, square, square), unknown.Bounds(at), .. refused.Estimates(at, designEffect)];
        var (least, most) = (parts.Sum(part => part.Least), parts.Sum(part => part.Most));
        var below = Math.Sqrt(parts.Sum(part => part.SquareBelow));
        var above = Math.Sqrt(parts.Sum(part => part.SquareAbove));
        return new Gain(
            counts.Cases,
            Mean: most - least <= (below + above) / 2 ? (least + most) / 2 / totalWeight : null,
            Low: (least - below) / totalWeight,
            High: (most + above) / totalWeight,
            differing,
            refused.Estimated,
            Unknown: (long)Math.Round(unknown.Cases)
        );
    }

    /// <summary>As <see cref="Estimate.CasesNeeded"/>. More cases do not narrow what unknown outcomes leave open.</summary>
    public long? CasesNeeded(double designEffect)
    {
        if (Gain(designEffect) is not { Mean: { } mean } gain)
            return null;
        var open = (refused.Unsupported.Item2 + unknowns).Bounds(Payoffs.One);
        var least = mean - ((open.Most - open.Least) / 2 / totalWeight);
        return new Estimate(least, gain.Low, gain.High).CasesNeeded(gain.Cases);
    }

    /// <summary>For cases that all have an outcome, or were lost.</summary>
    public Estimate Estimate(double designEffect, Payoffs? factors = null) =>
        Gain(designEffect, factors) is { } gain ? new(gain.Mean!.Value, gain.Low, gain.High) : new(0, 0, 0);

    private static int KindOf(bool ours, bool theirs, bool y) => (ours ? 4 : 0) + (theirs ? 2 : 0) + (y ? 1 : 0);

    private void Add(bool ours, bool theirs, in Observation each, long times)
    {
        var sign = GainMeter.SignOf(ours, theirs);
        Add(ours ? 1 : 0, difference: sign, spread: sign, each, times);
    }

    /// <summary>Plain cases are only counted as they come, and each kind of them is scored once.</summary>
    private Scorer Settled()
    {
        for (var kind = 0; kind < waiting.Length; kind++)
        {
            var each = Observation.Of(y: (kind & 1) != 0, weight: 1, Subjects.None);
            if (waiting[kind] > 0)
                Add(ours: (kind & 4) != 0, theirs: (kind & 2) != 0, each, times: waiting[kind]);
            waiting[kind] = 0;
        }

        return this;
    }

    private void Count(double acts, bool differs, in Observation each, long times)
    {
        counts += DecisionCounts.Of(acts, each).Times(times);
        totalWeight += times * each.Weight;
        differing += differs ? times : 0;
        IsPriced |= each.IsPriced;
        var worth = each.WorthOr(usual);
        earned += times * acts * each.Weight * worth;
        var (gain, loss) = each.StakesOr(usual);
        if (gain > largest.Gain || worth > largest.Gain)
            largest = largest with { Gain = Math.Max(gain, worth) };
        if (loss > largest.Loss || -worth > largest.Loss)
            largest = largest with { Loss = Math.Max(loss, -worth) };
    }

    /// <summary>A subject's rows are never taken to be more precise than independent ones.</summary>
    private double SquaredHalfWidth(double sum, double ofRows, Payoffs at, double designEffect)
    {
        var ofSubjects = bySubject.Values.Sum(each => PairedDifference.Of(each.Ones, each.Zeros).SumOfSquares(at));
        var squares = ofRows + Math.Max(0, ofSubjects - spreadsWithSubject.SumOfSquares(at));
        if (squares <= 0)
            return 0;

        var best = designEffect * (at * largest).WorthOfActing(RangeOfP.Most);
        var worst = designEffect * (at * largest).WorthOfActing(RangeOfP.Least);
        var z = Diagnostics.Estimate.Z95;
        return z * z * (squares - (sum * sum / totalWeight) + (best * best) + (worst * worst));
    }
}
