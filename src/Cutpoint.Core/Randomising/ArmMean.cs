using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Core.Randomising;

/// <summary>The mean of one figure in one arm of a <see cref="Trial"/>, where some cases lack it and some share a subject.</summary>
internal sealed class ArmMean
{
    private readonly Dictionary<long, (double Sum, double Weight)> bySubject = [];

    /// <summary>Of the cases that are their own subject.</summary>
    private Sums alone;
    private Sums? total;

    private (double Weight, double Least, double Most) missing;
    private (double Least, double Most) range = (double.MaxValue, double.MinValue);

    /// <summary>Of the cases that have the figure; null without one.</summary>
    public double? Value => Known.Weight > 0 ? Mean : null;

    public double MissingShare => missing.Weight / (missing.Weight + Known.Weight);

    /// <summary>So many subjects of equal size would say as much.</summary>
    public double Units => Known.Weight * Known.Weight / Known.WeightSquares;

    /// <summary>
    /// Of the mean, with a subject's cases summed before they are squared. As in the <see cref="Judging.Scorer"/>, one more
    /// subject at each extreme keeps it honest on few.
    /// </summary>
    public double Variance
    {
        get
        {
            var (known, mean) = (Known, Mean);
            var squares = known.Squares - (2 * mean * known.Products) + (mean * mean * known.WeightSquares);
            var extremes = Math.Pow(range.Most - mean, 2) + Math.Pow(range.Least - mean, 2);
            return (squares / (known.Weight * known.Weight)) + (extremes / (Units * Units));
        }
    }

    /// <summary>Ask only once all cases are added.</summary>
    private Sums Known => total ??= bySubject.Values.Aggregate(alone, (sums, each) => sums.With(each.Sum, each.Weight));

    private double Mean => Known.Sum / Known.Weight;

    /// <summary>Notes what the figure of some case could have been.</summary>
    public void Allow(double least, double most) => range = (Math.Min(range.Least, least), Math.Max(range.Most, most));

    public void Add(long subject, double weight, double value)
    {
        if (subject == Subjects.None)
        {
            alone = alone.With(weight * value, weight);
            return;
        }

        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(bySubject, subject, out _);
        sum = (sum.Sum + (weight * value), sum.Weight + weight);
    }

    public void AddMissing(double weight, double least, double most) =>
        missing = (missing.Weight + weight, missing.Least + (weight * least), missing.Most + (weight * most));

    /// <summary>Manski's bounds on the mean, for the missing cases beyond this share of the arm.</summary>
    public (double Least, double Most) Bounds(double atRandom)
    {
        if (missing.Weight == 0)
            return (Mean, Mean);
        var excess = (MissingShare - atRandom) / (1 - atRandom);
        double With(double ofMissing) => ((1 - excess) * Mean) + (excess * ofMissing / missing.Weight);
        return (With(missing.Least), With(missing.Most));
    }

    /// <summary>Over subjects: of their figure, their weight, and the products of those two.</summary>
    private readonly record struct Sums(
        double Sum,
        double Weight,
        double Squares,
        double Products,
        double WeightSquares
    )
    {
        public Sums With(double sum, double weight) =>
            new(
                Sum + sum,
                Weight + weight,
                Squares + (sum * sum),
                Products + (sum * weight),
                WeightSquares + (weight * weight)
            );
    }
}
