namespace Cutpoint.Platform.Storage;

internal readonly record struct Share(long Cases, long WithOutcome)
{
    public long Pending => Cases - WithOutcome;

    public static Share operator +(Share a, Share b) => new(a.Cases + b.Cases, a.WithOutcome + b.WithOutcome);

    public static Share operator -(Share a, Share b) => new(a.Cases - b.Cases, a.WithOutcome - b.WithOutcome);
}

/// <summary>The cases with the same decision and action that have, or lack, an outcome.</summary>
internal sealed record CaseGroup(bool? Decision, bool? Action, bool Known, long Count, long OldestAt);

/// <summary>How many interactions a deployment has, by what was decided.</summary>
/// <param name="ActedOnZeros">The part of <paramref name="OfZeros"/> on which the person acted all the same.</param>
internal sealed record Volume(Share OfOnes, Share OfZeros, Share ActedOnZeros, Share Imported, long? OldestPendingAt)
{
    public Share All => OfOnes + OfZeros + Imported;

    public static Volume Of(List<CaseGroup> groups)
    {
        Share ShareOf(Predicate<CaseGroup> wanted)
        {
            var matching = groups.FindAll(wanted);
            return new Share(
                Cases: matching.Sum(group => group.Count),
                WithOutcome: matching.Where(group => group.Known).Sum(group => group.Count)
            );
        }

        return new Volume(
            OfOnes: ShareOf(group => group.Decision is true),
            OfZeros: ShareOf(group => group.Decision is false),
            ActedOnZeros: ShareOf(group => group is { Decision: false, Action: true }),
            Imported: ShareOf(group => group.Decision is null),
            OldestPendingAt: groups.Where(group => !group.Known).Min(group => (long?)group.OldestAt)
        );
    }
}
