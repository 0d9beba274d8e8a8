using Cutpoint.Core;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Administration;

/// <summary>What each pair of decision and outcome is worth: at most 1e9 in size, with six decimals.</summary>
internal sealed record UtilityRequest(
    decimal? TruePositive = null,
    decimal? FalsePositive = null,
    decimal? FalseNegative = null,
    decimal? TrueNegative = null
)
{
    public static UtilityRequest Read(JsonFields json)
    {
        decimal? Worth(string field) => json.Decimal(field, "a number from -1000000000 to 1000000000");

        return new UtilityRequest(
            Worth("truePositive"),
            Worth("falsePositive"),
            Worth("falseNegative"),
            Worth("trueNegative")
        );
    }

    public Utility Over(Utility current) =>
        new(
            TruePositive ?? current.TruePositive,
            FalsePositive ?? current.FalsePositive,
            FalseNegative ?? current.FalseNegative,
            TrueNegative ?? current.TrueNegative
        );
}
