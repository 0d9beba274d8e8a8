using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage;

/// <summary>A place in the order of interactions, which is by time and then by id.</summary>
internal sealed record Position(long CreatedAt, string Id)
{
    /// <summary>Before every interaction of this time, since no id is empty.</summary>
    public static Position StartOf(long time) => new(time, "");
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

    public long? OnlyImport { get; init; }

    public long? ExceptImport { get; init; }
}
