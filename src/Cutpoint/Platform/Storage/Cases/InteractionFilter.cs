using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage;

/// <summary>A place in the order of interactions, which is by time and then by id.</summary>
internal sealed record Position(long CreatedAt, string Id)
{
    /// <summary>Before every interaction of this time, since no id is empty.</summary>
    public static Position StartOf(long time) => new(time, "");
}

/// <summary>Where a case without an outcome stands.</summary>
internal enum CaseStatus
{
    /// <summary>Its horizon has not passed, or there is none.</summary>
    Awaited,
    Overdue,
    Lost,
}

/// <param name="From">Inclusive.</param>
/// <param name="To">Exclusive.</param>
internal sealed record InteractionFilter(
    string? Id = null,
    int? Level = null,
    long? From = null,
    long? To = null,
    bool? Pending = null,
    bool NewestFirst = false
)
{
    /// <summary>Exclusive, in the order of the list.</summary>
    public Position? After { get; init; }

    /// <summary>Inclusive, in the order of the list.</summary>
    public Position? Until { get; init; }

    /// <summary>Says which cases have an assumed outcome, and so are not pending.</summary>
    public Calendar Calendar { get; init; } = Calendar.Timeless;

    /// <summary>Among the cases whose advice was shown and whose action is known.</summary>
    public bool? Overruled { get; init; }

    public CaseStatus? Status { get; init; }

    public bool IsSelective { get; init; }

    /// <summary>By the day of the decision, which for an imported case is not that of its storing.</summary>
    public DaySpan Decided { get; init; } = DaySpan.All;

    /// <summary>Any of these.</summary>
    public string[]? Subjects { get; init; }

    public long? OnlyImport { get; init; }

    public long? ExceptImport { get; init; }
}
