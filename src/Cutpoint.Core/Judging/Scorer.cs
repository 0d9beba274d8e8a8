using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Judging;

/// <summary>
/// Scores one way of deciding against another on the same cases. Every gain and every confusion matrix comes from here.
/// <code>
/// 95% interval of the total = Σd ± 1.96 × √(Σd² − (Σd)² / n + best² + worst²)
/// </code>
/// A subject's differences are summed before they are squared. One more subject of the best and of the worst kind keeps
/// the interval honest where the two differ on few, after Bonett and Price. An unknown outcome gets Manski's bounds.
/// </summary>
internal sealed class Scorer(Stakes stakes)
{
    private readonly RefusedCases refused = new();
    private readonly Dictionary<long, (double Ones, double Zeros)> bySubject = [];
    private PairedDifference totals;
    private PairedDifference spreads;
    private PairedDifference spreadsWithSubject;
    private DecisionCounts counts;
    private double totalWeight;
    private long differing;
    private double unknownOfOurs;
    private double unknownOfTheirs;

    /// <summary>The range of the true probabilities. Where they are known, less is at stake in a case.</summary>
    public (double Least, double Most) RangeOfP { get; init; } = (0, 1);

    public DecisionCounts Counts => counts;

    public void Add(bool ours, bool theirs, in Observation each)
    {
        var sign = GainMeter.SignOf(ours, theirs);
        Add(ours ? 1 : 0, difference: sign, spread: sign, each);
    }

    /// <param name="acts">The share of its runs in which our rule acted.</param>
    /// <param name="difference">That share less the other's.</param>
    /// <param name="spread">What the case counts for in the interval, in place of the difference.</param>
    public void Add(double acts, double difference, double spread, in Observation each)
    {
        Count(acts, differs: spread != 0, each);
        if (spread == 0)
            return;

        if (each.P is not { } p)
        {
            unknownOfOurs += each.Weight * Math.Max(0, difference);
            unknownOfTheirs += each.Weight * Math.Max(0, -difference);
            return;
        }

        var (ones, zeros) = (each.Weight * p, each.Weight * (1 - p));
        totals += PairedDifference.Of(difference * ones, difference * zeros);
        spreads += PairedDifference.Of(spread * ones, spread * zeros);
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
        Count(ours ? 1 : 0, ours != theirs, each);
        if (ours != theirs)
            refused.AddRefused(GainMeter.SignOf(ours, theirs), chance, each);
    }

    /// <summary>Beside Add, for an explored case, which stands for those like it that were refused.</summary>
    /// <param name="sign">As it would be had the case been refused.</param>
    public void AddExplored(int sign, int chance, in Observation each)
    {
        if (sign != 0)
            refused.AddExplored(sign, chance, each);
    }

    /// <summary>Null without cases.</summary>
    /// <param name="at">Other stakes, for a sensitivity analysis.</param>
    public Gain? Gain(double designEffect, Stakes? at = null)
    {
        if (totalWeight == 0)
            return null;

        var worth = at ?? stakes;
        PairedDifference unsupported = default;
        var (ours, theirs) = (unknownOfOurs, unknownOfTheirs);
        foreach (var (sign, zeros, ones, unknown) in refused.Unsupported)
        {
            unsupported += PairedDifference.Of(sign, 0).Times(ones) + PairedDifference.Of(0, sign).Times(zeros);
            ours += sign > 0 ? unknown : 0;
            theirs += sign < 0 ? unknown : 0;
        }

        var sum = (totals + unsupported).Sum(worth);
        var square = SquaredHalfWidth(sum, (spreads + unsupported).SumOfSquares(worth), worth, designEffect);
        Bounds[] parts =
        [
            new(sum, sum, square, square),
            new(-worth.Loss * ours, worth.Gain * ours),
            new(-worth.Gain * theirs, worth.Loss * theirs),
            .. refused.Estimates(worth, designEffect),
        ];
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
            Unknown: (long)Math.Round(ours + theirs)
        );
    }

    /// <summary>For cases that all have an outcome, or were lost.</summary>
    public Estimate Estimate(double designEffect, Stakes? at = null) =>
        Gain(designEffect, at) is { } gain ? new(gain.Mean!.Value, gain.Low, gain.High) : new(0, 0, 0);

    private void Count(double acts, bool differs, in Observation each)
    {
        counts += DecisionCounts.Of(acts, each);
        totalWeight += each.Weight;
        differing += differs ? 1 : 0;
    }

    /// <summary>A subject's rows are never taken to be more precise than independent ones.</summary>
    private double SquaredHalfWidth(double sum, double ofRows, Stakes at, double designEffect)
    {
        var ofSubjects = bySubject.Values.Sum(each => PairedDifference.Of(each.Ones, each.Zeros).SumOfSquares(at));
        var squares = ofRows + Math.Max(0, ofSubjects - spreadsWithSubject.SumOfSquares(at));
        if (squares <= 0)
            return 0;

        var best = designEffect * at.WorthOfActing(RangeOfP.Most);
        var worst = designEffect * at.WorthOfActing(RangeOfP.Least);
        var z = Diagnostics.Estimate.Z95;
        return z * z * (squares - (sum * sum / totalWeight) + (best * best) + (worst * worst));
    }
}
