namespace Cutpoint.Core.Judging;

/// <summary>Counts cases by their advice and their action, to tell whether those that lack one can be like the others.</summary>
internal sealed class ActionCounts
{
    // Fewer cases without an action cannot move a figure by much.
    private const int MinUnknown = 30;
    private const double MinUnknownShare = 0.05;

    /// <summary>For each report that an advice was followed, so many cases with that advice and no report are too many.</summary>
    private const int UnknownPerFollowed = 20;

    private Side ofActing;
    private Side ofDeclining;

    public long Cases => Known + Unknown;

    public long Unknown => ofActing.Unknown + ofDeclining.Unknown;

    /// <summary>Among the cases with an action; null without one.</summary>
    public double? ShareActedOn => Known > 0 ? (double)(ofActing.Followed + ofDeclining.Overruled) / Known : null;

    /// <summary>Only one kind of action is reported, as by a front end that tells only of an order or an overrule.</summary>
    public bool IsOneSided =>
        Unknown >= Math.Max(MinUnknown, MinUnknownShare * Cases)
        && Known > 0
        && (IsHidden(ofActing, ofDeclining) || IsHidden(ofDeclining, ofActing));

    private long Known => ofActing.Followed + ofActing.Overruled + ofDeclining.Followed + ofDeclining.Overruled;

    public void Add(bool advice, bool? action)
    {
        ref var side = ref advice ? ref ofActing : ref ofDeclining;
        side.Unknown += action is null ? 1 : 0;
        side.Followed += action == advice ? 1 : 0;
        side.Overruled += action == !advice ? 1 : 0;
    }

    /// <summary>Following this advice is hardly ever reported, or what it advises never is.</summary>
    private static bool IsHidden(Side side, Side other) =>
        side.Unknown >= UnknownPerFollowed * (side.Followed + 1) || side.Followed + other.Overruled == 0;

    private record struct Side(long Unknown, long Followed, long Overruled);
}
