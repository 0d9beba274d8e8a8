using System.Text.Json.Serialization;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Importing;

/// <summary>What became of a file. Every row is in exactly one of learned, pending, duplicates and skipped.</summary>
/// <param name="Learned">Outcomes, or in a file of scores those, that were new or corrected.</param>
/// <param name="Pending">Rows without an outcome, censored ones among them.</param>
/// <param name="Duplicates">Rows that were there already, and count once.</param>
/// <param name="SkipReasons">Why the first ten skipped rows were left out.</param>
/// <param name="Notes">What else the user should know of how it was read.</param>
/// <param name="OutcomeValues">Which values were taken as 1, as 0 and as pending.</param>
/// <param name="DryRun">Nothing was stored, and the counts say what would have been.</param>
[Example(
    """
        {"deployment":"default", "rows":2040, "learned":2000, "pending":40, "duplicates":0, "skipped":0,
        "skipReasons":[], "policyVersion":1, "notes":[], "warnings":[], "outcomeValues":[{"value":"1", "y":1,
        "rows":1300}, {"value":"0", "y":0, "rows":700}, {"value":"", "y":null, "rows":40}], "dryRun":false}
        """
)]
public sealed record FileResult(
    string Deployment,
    int Rows,
    int Learned,
    int Pending,
    int Duplicates,
    int Skipped,
    IReadOnlyList<string> SkipReasons,
    long PolicyVersion,
    IReadOnlyList<string> Notes,
    IReadOnlyList<Finding> Warnings,
    IReadOnlyList<OutcomeValue> OutcomeValues,
    bool DryRun
)
{
    /// <summary>Only for a file by subject: the first thousand that have no case.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? UnmatchedSubjects { get; init; }

    internal FileCounts Counts => new(Rows, Learned, Pending, Duplicates, Skipped);
}
