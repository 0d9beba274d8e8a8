namespace Cutpoint.Platform.Storage;

/// <summary>How some of a deployment's ids are written.</summary>
/// <param name="PaddedLength">Their length if they start with a zero, and otherwise 0.</param>
/// <param name="Ending">The decimals that a number may have been given, such as ".0".</param>
/// <param name="Sequence">For cases from a file without ids, the name of that file's sequence; otherwise empty.</param>
internal sealed record IdShape(int PaddedLength, string Ending, string Sequence, int Count);

/// <param name="Sequence">As in <see cref="IdShape"/>.</param>
internal sealed record ContextCount(string Sequence, int Level, int B, int Count);

/// <summary>Scans for what tells whether a file's cases are stored already under other ids.</summary>
internal sealed class IdShapeStore(Scanner scanner)
{
    public ValueTask<List<IdShape>> ShapesAsync(long deploymentId, CancellationToken cancellation)
    {
        // The overloads for one character are not translated to SQL.
#pragma warning disable CA1866
        IQueryable<IdShape> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId
            group row by new
            {
                PaddedLength = row.Id.StartsWith("0") ? row.Id.Length : 0,
                Ending = row.Id.EndsWith(".0") ? ".0"
                : row.Id.EndsWith(".00") ? ".00"
                : row.Id.EndsWith(",0") ? ",0"
                : row.Id.EndsWith(",00") ? ",00"
                : "",
                Sequence = row.ImportId != null && row.Id.Length == 32 && row.Id.StartsWith("import-")
                    ? row.Id.Substring(7, 16)
                    : "",
            } into alike
            select new IdShape(alike.Key.PaddedLength, alike.Key.Ending, alike.Key.Sequence, alike.Count());
#pragma warning restore CA1866

        return scanner.ReadAsync(Query, cancellation).ToListAsync(cancellation);
    }

    /// <param name="onlyUnnamed">Only the cases from files without ids.</param>
    public IAsyncEnumerable<ContextCount> ContextsAsync(
        long deploymentId,
        bool onlyUnnamed,
        CancellationToken cancellation
    )
    {
        IQueryable<ContextCount> Query(CutpointContext context) =>
            from row in context.Committed(context.Interactions)
            where row.DeploymentId == deploymentId
            where !onlyUnnamed || (row.ImportId != null && row.Id.StartsWith("import-"))
            let sequence = row.ImportId != null && row.Id.StartsWith("import-") ? row.Id.Substring(7, 16) : ""
            group row by new
            {
                Sequence = sequence,
                row.Level,
                row.B,
            } into alike
            select new ContextCount(alike.Key.Sequence, alike.Key.Level, alike.Key.B, alike.Count());

        return scanner.ReadAsync(Query, cancellation);
    }
}
