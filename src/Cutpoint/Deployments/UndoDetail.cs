namespace Cutpoint.Deployments;

/// <summary>The undoing of a file, with a recount of the cases that are left. A storage format.</summary>
internal sealed record UndoDetail : CensusDetail
{
    public UndoDetail(CensusDetail recount)
        : base(recount) { }

    /// <summary>The version that the file had made.</summary>
    public long Undone { get; init; }

    public string? Reason { get; init; }
}
