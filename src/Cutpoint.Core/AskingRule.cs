namespace Cutpoint.Core;

/// <summary>Whether a case needs an h, and in which cases the person is asked for one. All in millionths.</summary>
/// <param name="Between">The band of b in which to ask, ends included; null to ask in every case.</param>
/// <param name="Outside">The chance of asking about any other case.</param>
internal sealed record AskingRule(bool IsOptional, (int From, int To)? Between, int Outside)
{
    public const int DefaultOutside = 50_000;

    public static AskingRule Required { get; } = new(IsOptional: false, Between: null, DefaultOutside);

    /// <summary>The band as probabilities.</summary>
    public IReadOnlyList<double>? Ends =>
        Between is var (from, to) ? [Millionths.ToDouble(from), Millionths.ToDouble(to)] : null;

    /// <summary>The b that is as far from the utility's break-even, in log-odds, as the case's b is from its own.</summary>
    public static int AtCommonStakes(int b, Stakes stakes, Utility utility)
    {
        if (!stakes.AreGiven)
            return b;
        var ofOne = (double)b * stakes.Gain * utility.Stakes.Loss;
        var ofZero = (double)(Millionths.One - b) * stakes.Loss * utility.Stakes.Gain;
        return (int)Math.Round(Millionths.One * ofOne / (ofOne + ofZero));
    }

    /// <summary>Whether the person is sure to be asked.</summary>
    public bool Covers(int b, Stakes stakes, Utility utility) =>
        Between is not var (from, to)
        || (AtCommonStakes(b, stakes, utility) is var moved && moved >= from && moved <= to);

    /// <summary>With the settings of these names, each of which is null if it is to stay.</summary>
    public AskingRule With(bool? hOptional, IReadOnlyList<double>? askBetween, double? askOutside)
    {
        var between = askBetween switch
        {
            null => Between,
            [] => null,
            [>= 0 and var from, <= 1 and var to] when from <= to => (
                Millionths.FromProbability(from, "askBetween"),
                Millionths.FromProbability(to, "askBetween")
            ),
            _ => throw new InvalidInputException(
                "askBetween",
                $"The band (askBetween) cannot be {UserText.Quote(string.Join(", ", askBetween))}.",
                "two numbers from 0 to 1, the lower one first"
            ),
        };
        if (between is not null && hOptional is false)
        {
            throw new InvalidInputException(
                "hOptional",
                "A case outside the band (askBetween) has no h, so h cannot be required while there is one.",
                "hOptional: false only together with askBetween: []"
            );
        }
        return new AskingRule(
            between is not null || (hOptional ?? IsOptional),
            between,
            Millionths.FromProbability(askOutside, "askOutside") ?? Outside
        );
    }
}
