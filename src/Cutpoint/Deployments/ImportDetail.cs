using System.Text.Json;
using System.Text.Json.Serialization;

namespace Cutpoint.Deployments;

/// <summary>
/// An import as one log entry, so that no version of the policy ever has half of it. A storage format.
/// </summary>
internal sealed record ImportDetail : CensusDetail
{
    public ImportDetail(CensusDetail census)
        : base(census) { }

    [JsonConstructor]
    private ImportDetail() { }

    public long ImportId { get; init; }

    public int Rows { get; init; }

    public static new ImportDetail FromJson(string json) =>
        JsonSerializer.Deserialize<ImportDetail>(json, JsonSerializerOptions.Web)!;
}
