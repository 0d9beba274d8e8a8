namespace Cutpoint.Core.Timing;

/// <summary>
/// The life table of mature cases, some of which were lost to follow-up. Each outcome is weighted by the inverse of the
/// Kaplan-Meier chance G of not being lost before it came. That gives the Aalen-Johansen estimate of the rate, which is
/// Kaplan and Meier's where one outcome comes only at the horizon.
/// <code>
/// G(age) = Π over earlier ages of (1 − lost / still waiting),  weight = 1 / G(delay)
/// </code>
/// It assumes that being lost is unrelated to the risk. Add all cases before asking anything.
/// </summary>
internal sealed class FollowUp(int horizonDays)
{
    // By age in days. The last row has the outcomes that came after the horizon, or without a date.
    private readonly (long Zeros, long Ones, long Lost)[] table = new (long, long, long)[horizonDays + 2];

    public long Zeros { get; private set; }

    public long Ones { get; private set; }

    public long Lost { get; private set; }

    /// <summary>The weighted outcomes of each kind.</summary>
    public (double Zeros, double Ones) Total => (Weighted[^1].Zeros, Weighted[^1].Ones);

    /// <summary>By age, the weight of an outcome and the weighted outcomes up to then.</summary>
    private (double Weight, double Zeros, double Ones)[] Weighted => field ??= Weigh();

    /// <summary>Adds the case if it is mature. Returns its outcome, reported or assumed.</summary>
    public bool? Add(in DatedCase each, Calendar calendar)
    {
        var y = calendar.OutcomeOf(each);
        if (!calendar.IsMature(each.Day))
            return y;
        if (y is { } outcome)
            AddOutcomes(each.Delay, outcome, count: 1);
        else if (calendar.LossOf(each) is not null)
            AddLosses(each.LostAge!.Value, count: 1);
        return y;
    }

    /// <param name="delay">Null if it is not known.</param>
    public void AddOutcomes(int? delay, bool y, long count)
    {
        ref var row = ref table[RowOf(delay)];
        row.Zeros += y ? 0 : count;
        row.Ones += y ? count : 0;
        Zeros += y ? 0 : count;
        Ones += y ? count : 0;
    }

    /// <param name="age">Less than the horizon.</param>
    public void AddLosses(int age, long count)
    {
        table[age].Lost += count;
        Lost += count;
    }

    public double WeightOf(int? delay) => Weighted[RowOf(delay)].Weight;

    /// <summary>The weighted outcomes that were known at this age.</summary>
    public (double Zeros, double Ones) KnownAt(int age) => (Weighted[age].Zeros, Weighted[age].Ones);

    /// <summary>The cumulative incidence of the outcome 1, with the variance that for one kind of event is Greenwood's.</summary>
    public (double Rate, double Variance) RateOfOnes()
    {
        double atRisk = Zeros + Ones + Lost;
        var rate = Total.Ones / atRisk;
        var (waiting, reached, variance) = (1.0, 0.0, 0.0);
        foreach (var (zeros, ones, lost) in table.Where(row => row != default))
        {
            double ended = zeros + ones;
            reached += waiting * ones / atRisk;
            var toCome = rate - reached;
            variance += ended < atRisk ? toCome * toCome * ended / (atRisk * (atRisk - ended)) : 0;
            variance += waiting * waiting * ones * (atRisk - ones) / Math.Pow(atRisk, 3);
            variance -= 2 * toCome * waiting * ones / (atRisk * atRisk);
            waiting *= 1 - (ended / atRisk);
            atRisk -= ended + lost;
        }

        return (rate, Math.Max(0, variance));
    }

    private int RowOf(int? delay) => delay is >= 0 and int days && days <= horizonDays ? days : horizonDays + 1;

    private (double, double, double)[] Weigh()
    {
        var weighted = new (double, double, double)[table.Length];
        var waiting = Zeros + Ones + Lost;
        var (weight, zeros, ones) = (1.0, 0.0, 0.0);
        for (var age = 0; age < table.Length; age++)
        {
            var row = table[age];
            zeros += weight * row.Zeros;
            ones += weight * row.Ones;
            weighted[age] = (weight, zeros, ones);

            // An outcome comes before a loss of the same day.
            waiting -= row.Zeros + row.Ones;
            if (row.Lost > 0 && waiting > row.Lost)
                weight *= (double)waiting / (waiting - row.Lost);
            waiting -= row.Lost;
        }

        return weighted;
    }
}
