namespace Cutpoint.Platform.Storage;

internal readonly record struct Share(long Cases, long WithOutcome)
{
    public long Pending => Cases - WithOutcome;

    public static Share operator +(Share a, Share b) => new(a.Cases + b.Cases, a.WithOutcome + b.WithOutcome);

    public static Share operator -(Share a, Share b) => new(a.Cases - b.Cases, a.WithOutcome - b.WithOutcome);
}

/// <summary>How many interactions a deployment has, by what was decided.</summary>
/// <param name="ActedOnZeros">The part of <paramref name="OfZeros"/> on which the person acted all the same.</param>
internal sealed record Volume(Share OfOnes, Share OfZeros, Share ActedOnZeros, Share Imported, long? OldestPendingAt)
{
    public Share All => OfOnes + OfZeros + Imported;
}
