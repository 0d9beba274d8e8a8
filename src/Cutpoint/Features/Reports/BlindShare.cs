namespace Cutpoint.Features.Reports;

/// <summary>The decided cases whose h was given through a link, before it showed b.</summary>
/// <param name="Share">Of all decided cases that have an h.</param>
public sealed record BlindShare(long Cases, double Share)
{
    internal static BlindShare? Of(long blind, long decided) =>
        decided == 0 ? null : new(blind, (double)blind / decided);
}
