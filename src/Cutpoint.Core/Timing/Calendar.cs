using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Timing;

/// <summary>The days from one up to, but not including, another.</summary>
public readonly record struct DaySpan(int From, int To)
{
    public static DaySpan All { get; } = new(DateOnly.MinValue.DayNumber, DateOnly.MaxValue.DayNumber);

    public bool Contains(int day) => day >= From && day < To;
}

/// <summary>
/// The as-of date of an analysis, with its rules for inclusion and maturity. Under a horizon, today's cases are still
/// coming in, and count from tomorrow. Days are <see cref="DateOnly.DayNumber"/>s.
/// </summary>
/// <param name="Horizon">Null if outcomes count as they come; the day then plays no part.</param>
/// <param name="Selective">Only a case that was acted on gets an outcome.</param>
/// <param name="FirstDay">Earlier cases do not count at all.</param>
public sealed record Calendar(int Today, Horizon? Horizon, bool Selective, int FirstDay)
{
    /// <summary>Every outcome counts as it comes.</summary>
    public static Calendar Timeless { get; } = new(Today: 0, Horizon: null, Selective: false, FirstDay: 0);

    /// <summary>The cases of earlier days are mature.</summary>
    public int FirstYoungDay => Today - Horizon?.Days ?? int.MaxValue;

    public bool IsMature(int day) => day < FirstYoungDay;

    /// <summary>The outcome that a case without a reported one has by now, if any.</summary>
    public bool? Assumed(int day, bool acted) => IsMature(day) && (acted || !Selective) ? Horizon?.Outcome : null;

    /// <summary>
    /// The days whose cases count otherwise than on an earlier day: those that matured, and those that ended.
    /// </summary>
    public IReadOnlyList<DaySpan> ChangedSince(int earlier) =>
        Horizon is null ? [] : [new(earlier - Horizon.Days, Math.Min(earlier, FirstYoungDay)), new(earlier, Today)];

    /// <summary>Whether a case that was last seen at this age was lost before its outcome was due.</summary>
    internal bool IsLost(int? lostAge) => lostAge < Horizon?.Days;

    /// <summary>Nothing is assumed of a case that was lost.</summary>
    internal bool? Assumed(int day, bool acted, int? lostAge) => IsLost(lostAge) ? null : Assumed(day, acted);

    /// <summary>Reported or assumed.</summary>
    internal bool? OutcomeOf(in DatedCase each) => each.Y ?? Assumed(each.Day, each.Acted, each.LostAge);

    /// <summary>Null unless the case was to get an outcome, and was lost.</summary>
    internal Loss? LossOf(in DatedCase each) =>
        IsLost(each.LostAge) && (IsMature(each.Day) ? each.Acted || !Selective : IsFollowed(each))
            ? Loss.Of(each.Level, each.B, each.LostAge!.Value, Horizon!)
            : null;

    /// <summary>Whether it has no outcome, and is to get none.</summary>
    internal bool IsUnacted(in DatedCase each) => Selective && !each.Acted && each.Y is null;

    /// <summary>The key of its outcome in <see cref="DayCount.Delays"/>; null unless one was reported within the horizon.</summary>
    internal int? DelayOf(in DatedCase each) =>
        each.Y is not null && (each.Delay ?? DayCount.UnknownDelay) is var delay && delay <= Horizon?.Days
            ? delay
            : null;

    /// <summary>Whether a case of this day counts yet, as a mature or a young one.</summary>
    internal bool Counts(int day) => day >= FirstDay && (Horizon is null || day < Today);

    /// <summary>A case as it counts, alone.</summary>
    internal Cohort CohortOf(in DatedCase each)
    {
        var alone = new Cohort(Cases: 1, SumOfB: each.B, Pending: 0, Outcomes: default);
        var isMature = IsMature(each.Day);
        if ((!isMature && !IsFollowed(each)) || IsLost(each.LostAge))
            return alone;
        if ((each.Y ?? Assumed(each.Day, each.Acted)) is { } y)
            return alone with { Outcomes = Tally.Of(y) };
        var isAwaited = Horizon is null ? each.Acted : !isMature;
        return alone with { Pending = isAwaited ? 1 : 0 };
    }

    /// <summary>
    /// Whether a young case stands for all that are like it. One that a person acted on against the decision does not:
    /// it is heard of only with its outcome, so its pending peers are unknown.
    /// </summary>
    private bool IsFollowed(in DatedCase young) =>
        !Selective || (!young.Declined && (young.Acted || young.Y is not null));
}
