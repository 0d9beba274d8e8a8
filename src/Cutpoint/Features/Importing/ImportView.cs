using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>
/// A file that changed the deployment. Of one that release 1.0.0 imported, only when, by whom and its new cases are
/// known.
/// </summary>
/// <param name="PolicyVersion">The version that it made, by which it is undone.</param>
/// <param name="Kind">history, outcomes or scores.</param>
/// <param name="Sha256">Of the file as it was sent.</param>
/// <param name="UndoneVersion">The version that undid it, if one has.</param>
public sealed record ImportView(
    long PolicyVersion,
    string Kind,
    DateTime At,
    string By,
    int NewCases,
    string? FileName,
    string? Sha256,
    IReadOnlyDictionary<string, string>? Options,
    FileCounts? Counts,
    IReadOnlyList<OutcomeValue>? OutcomeValues,
    long? UndoneVersion
)
{
    /// <summary>Whose scores it has; left out of other files.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Model { get; init; }

    internal static ImportView Of(ImportRecord file)
    {
        var detail = file.Detail is null ? null : ImportSummary.FromJson(file.Detail);
        return new ImportView(
            file.LastVersion,
            Kind: detail?.Model is not null ? "scores"
                : file.NewCases is null ? "outcomes"
                : "history",
            Timestamp.ToUtc(file.CreatedAt),
            By: file.CreatedBy,
            NewCases: file.NewCases ?? 0,
            detail?.Name,
            detail?.Sha256,
            detail?.Options,
            detail?.Counts,
            detail?.OutcomeValues,
            file.UndoneVersion
        )
        {
            Model = detail?.Model,
        };
    }

    /// <summary>What it did, in a sentence.</summary>
    internal string Describe() =>
        (Model is null ? Counts?.Sentence() : Counts?.SentenceOfScores()) ?? $"{Figures.Count(NewCases, "case")}.";
}

/// <param name="NextBefore">Pass it as `before` for the next page; null on the last.</param>
public sealed record ImportPage(IReadOnlyList<ImportView> Items, long? NextBefore);
