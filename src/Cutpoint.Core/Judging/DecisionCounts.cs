namespace Cutpoint.Core.Judging;

/// <summary>How many cases one rule decided and acted on, and the confusion matrix of those whose outcome was due.</summary>
/// <param name="Weighted">Of the cases with an outcome, by their weights.</param>
/// <param name="Due">Those cases and the lost ones, each counted once.</param>
internal readonly record struct DecisionCounts(
    long Cases,
    double ActedOn,
    Confusion Weighted,
    long Due,
    double DueActedOn,
    long Lost
)
{
    private const int RakingSteps = 30;

    /// <summary>
    /// Where cases were lost, weights alone can give more false alarms than there were alarms. So the matrix is raked to
    /// the number that were really acted on, and to the weighted rate of the outcome.
    /// </summary>
    public Confusion Known
    {
        get
        {
            if (Weighted.Cases == 0 || (Lost == 0 && Math.Abs(Weighted.Cases - Due) < 1e-6))
                return Weighted;

            var (tp, fp, fn, tn) = Weighted;
            var rate = (tp + fn) / Weighted.Cases;
            (double, double) Scaled(double one, double other, double total, double shareIfEmpty) =>
                one + other > 0
                    ? (total * one / (one + other), total * other / (one + other))
                    : (total * shareIfEmpty, total * (1 - shareIfEmpty));

            for (var step = 0; step < RakingSteps; step++)
            {
                (tp, fn) = Scaled(tp, fn, rate * Due, DueActedOn / Due);
                (fp, tn) = Scaled(fp, tn, (1 - rate) * Due, DueActedOn / Due);
                (tp, fp) = Scaled(tp, fp, DueActedOn, rate);
                (fn, tn) = Scaled(fn, tn, Due - DueActedOn, rate);
            }

            return new Confusion(tp, fp, fn, tn);
        }
    }

    public static DecisionCounts operator +(DecisionCounts a, DecisionCounts b) =>
        new(
            a.Cases + b.Cases,
            a.ActedOn + b.ActedOn,
            a.Weighted + b.Weighted,
            a.Due + b.Due,
            a.DueActedOn + b.DueActedOn,
            a.Lost + b.Lost
        );

    public static DecisionCounts Of(double acted, in Observation each)
    {
        var isLost = each.Weight == 0;
        var due = isLost || each.P is not null ? 1 : 0;
        var weighted = each.P is { } p ? Confusion.Of(acted, p).Times(each.Weight) : default;
        return new(Cases: 1, acted, weighted, due, due * acted, Lost: isLost ? 1 : 0);
    }

    public DecisionCounts Times(long count) =>
        new(count * Cases, count * ActedOn, Weighted.Times(count), count * Due, count * DueActedOn, count * Lost);

    /// <param name="isSelective">Refused cases have no outcome, so no rate that needs theirs can be known.</param>
    public Rates Rates(bool isSelective, double designEffect)
    {
        var rates = Judging.Rates.Of(Known, designEffect) with
        {
            ActedOn = Judging.Rates.Share(ActedOn, Cases, designEffect),
        };
        return isSelective
            ? rates with
            {
                Sensitivity = null,
                Specificity = null,
                NegativePredictiveValue = null,
            }
            : rates;
    }
}
