using System.Text.Json;
using Cutpoint.Core.Counting;

namespace Cutpoint.Deployments;

/// <summary>
/// An import as one log entry, so that no version of the policy ever has half of it. A storage format.
/// </summary>
/// <param name="Counts">Four numbers per cell: level, b in millionths, outcomes of 0, outcomes of 1.</param>
internal sealed record ImportDetail(long ImportId, int Rows, int[] Counts)
{
    public static string ToJson(long importId, int rows, CountBatch counts)
    {
        var numbers = counts.Cells.SelectMany(each =>
            new[] { each.Level, each.Cell.B, each.Cell.Tally.Negatives, each.Cell.Tally.Positives }
        );
        return JsonSerializer.Serialize(new ImportDetail(importId, rows, [.. numbers]), JsonSerializerOptions.Web);
    }

    public static ImportDetail FromJson(string json) =>
        JsonSerializer.Deserialize<ImportDetail>(json, JsonSerializerOptions.Web)!;

    public IEnumerable<(int Level, int B, Tally Tally)> Cells()
    {
        for (var i = 0; i < Counts.Length; i += 4)
            yield return (Counts[i], Counts[i + 1], new Tally(Counts[i + 2], Counts[i + 3]));
    }
}
