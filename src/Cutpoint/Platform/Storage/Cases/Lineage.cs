using System.Text.Json;
using Cutpoint.Core.Switching;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>A model that a deployment has learned for. A storage format.</summary>
/// <param name="Conversion">From the scale of the model before it.</param>
internal sealed record ModelInUse(string Name, Conversion Conversion);

/// <summary>
/// Says with which score each case counts. It is kept on the deployment's row, and changes only together with a log
/// entry, which counts all cases again if any now counts otherwise. A storage format.
/// </summary>
/// <param name="Models">Oldest first; empty until the first switch. A case names its own by its place here.</param>
/// <param name="Files">The files of scores that are committed and not undone.</param>
internal sealed record Lineage(IReadOnlyList<ModelInUse> Models, IReadOnlyList<long> Files)
{
    public static Lineage None { get; } = new([], []);

    public static Lineage FromJson(string? json) =>
        json is null ? None : JsonSerializer.Deserialize<Lineage>(json, JsonSerializerOptions.Web)!;

    public static async Task<Lineage> ReadAsync(CutpointContext context, long deploymentId) =>
        FromJson(
            await context
                .Deployments.Where(row => row.Id == deploymentId)
                .Select(row => row.Lineage)
                .FirstOrDefaultAsync()
        );

    /// <summary>With the log locked.</summary>
    public Task WriteAsync(Transaction transaction, long deploymentId)
    {
        var json = JsonSerializer.Serialize(this, JsonSerializerOptions.Web);
        return transaction
            .Context.Deployments.Where(row => row.Id == deploymentId)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Lineage, json));
    }

    /// <summary>With those of these models that it lacks, which are the last.</summary>
    public Lineage With(IReadOnlyList<string> names) =>
        this with
        {
            Models = [.. Models, .. names.Skip(Models.Count).Select(name => new ModelInUse(name, Conversion.None))],
        };

    /// <summary>With another conversion to the newest model.</summary>
    public Lineage With(Conversion conversion) =>
        this with
        {
            Models = [.. Models.SkipLast(1), Models[^1] with { Conversion = conversion }],
        };

    /// <summary>The scores of other models that hold, oldest first.</summary>
    public IEnumerable<OtherScore> OthersOf(CaseScores scores) =>
        OtherScore.FromJson(scores.Others).Where(score => score.File is not { } file || Files.Contains(file));

    /// <summary>The score that this model really gave the case, if it gave one.</summary>
    public int? ScoreBy(string model, CaseScores scores) =>
        Models.ElementAtOrDefault(scores.Model)?.Name == model
            ? scores.B
            : OthersOf(scores).LastOrDefault(score => score.Model == model)?.B;

    /// <summary>The newest model's score, or else an earlier one's on its scale.</summary>
    public int CountedB(CaseScores scores) => Models is [] ? scores.B : OnScaleOf(Models.Count - 1, scores) ?? scores.B;

    /// <summary>Null if only later models have scored the case.</summary>
    public int? OnScaleOf(int model, CaseScores scores) =>
        ScoreBy(Models[model].Name, scores)
        ?? (model > 0 && OnScaleOf(model - 1, scores) is { } older ? Models[model].Conversion.Apply(older) : null);
}
