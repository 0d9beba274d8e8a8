using System.Text.Json;
using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

public sealed record FileCounts(int Rows, int Learned, int Pending, int Duplicates, int Skipped)
{
    internal string SentenceOfScores() =>
        $"{Figures.Count(Rows, "row")}, {Figures.Count(Learned, "new score")}, {Duplicates:N0} already there, {Skipped:N0} skipped.";

    internal string Sentence() =>
        $"{Figures.Count(Rows, "row")}, {Figures.Count(Learned, "outcome")} learned, {Pending:N0} pending, {Duplicates:N0} already there, {Skipped:N0} skipped.";
}

/// <summary>What is kept of how a file was read. A storage format.</summary>
internal sealed record ImportSummary(
    string? Name,
    string Sha256,
    IReadOnlyDictionary<string, string> Options,
    FileCounts Counts,
    IReadOnlyList<OutcomeValue> OutcomeValues
)
{
    /// <summary>Only of a file of scores: whose they are.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Model { get; init; }

    public static ImportSummary FromJson(string json) =>
        JsonSerializer.Deserialize<ImportSummary>(json, JsonSerializerOptions.Web)!;

    public string ToJson() => JsonSerializer.Serialize(this, JsonSerializerOptions.Web);

    /// <summary>For a sentence.</summary>
    public string Mention() => Name is null ? "an earlier file" : $"the earlier file {UserText.Quote(Name)}";

    /// <summary>By option, for h, b and p.</summary>
    public Dictionary<string, Scale> Scales() =>
        new ReadOptions
        {
            H = Options.GetValueOrDefault("h"),
            B = Options.GetValueOrDefault("b"),
            P = Options.GetValueOrDefault("p"),
            Percent = Options.GetValueOrDefault("percent"),
            Logit = Options.GetValueOrDefault("logit"),
            Complement = Options.GetValueOrDefault("complement"),
            Points = Options.GetValueOrDefault("points"),
        }
            .ToFileSettings()
            .Scales();
}
