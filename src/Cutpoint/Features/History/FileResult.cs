using Cutpoint.Core.Diagnostics;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.History;

/// <summary>What became of a file. Every row is in exactly one of learned, pending, duplicates and skipped.</summary>
/// <param name="Learned">Outcomes that were new, or corrected.</param>
/// <param name="Pending">Rows without an outcome.</param>
/// <param name="Duplicates">Rows that were there already, and count once.</param>
/// <param name="SkipReasons">Why the first ten skipped rows were left out.</param>
/// <param name="Notes">What else the user should know of how it was read.</param>
[Example(
    """
        {"deployment":"default", "rows":2040, "learned":2000, "pending":40, "duplicates":0, "skipped":0,
        "skipReasons":[], "policyVersion":1, "notes":[], "warnings":[]}
        """
)]
internal sealed record FileResult(
    string Deployment,
    int Rows,
    int Learned,
    int Pending,
    int Duplicates,
    int Skipped,
    IReadOnlyList<string> SkipReasons,
    long PolicyVersion,
    IReadOnlyList<string> Notes,
    IReadOnlyList<Finding> Warnings
);
