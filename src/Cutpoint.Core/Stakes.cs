using Cutpoint.Core.Counting;

namespace Cutpoint.Core;

/// <summary>
/// What deciding 1 wins if y = 1 and costs if y = 0, exactly, as <see cref="Amount"/>s. The default is that of a case
/// that has none of its own.
/// </summary>
internal readonly record struct Stakes(long Gain, long Loss)
{
    /// <summary>Orders stakes by their exact break-evens.</summary>
    public static Comparer<Stakes> ByBreakEven { get; } =
        Comparer<Stakes>.Create((a, b) => Math.BigMul(a.Loss, b.Gain).CompareTo(Math.BigMul(b.Loss, a.Gain)));

    public bool AreGiven => Gain > 0;

    /// <summary>With the next, as they are stored: null for a case that has none.</summary>
    public long? GivenGain => AreGiven ? Gain : null;

    public long? GivenLoss => AreGiven ? Loss : null;

    /// <summary>loss / (gain + loss), in millionths: deciding 1 pays above this probability.</summary>
    public int BreakEven => (int)((Math.BigMul(Loss, 2L * Millionths.One) + Gain + Loss) / (2 * (Gain + Loss)));

    /// <summary>As they are stored: both or neither.</summary>
    public static Stakes Of(long? gain, long? loss) => new(gain ?? 0, loss ?? 0);

    /// <param name="breakEven">In millionths, strictly between 0 and 1.</param>
    public static Stakes WithBreakEven(int breakEven) => new(Millionths.One - breakEven, breakEven);

    public Stakes Or(Utility utility) => AreGiven ? this : utility.Stakes;

    /// <summary>The exact advantage of deciding 1 on these outcomes.</summary>
    public Int128 Score(Tally accepted) =>
        Math.BigMul(Gain, accepted.Positives) - Math.BigMul(Loss, accepted.Negatives);
}
