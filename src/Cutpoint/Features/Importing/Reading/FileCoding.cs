using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Warnings;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>What a file's cases show of how it is coded.</summary>
/// <param name="BeforeHorizon">The outcomes that are dated sooner than the horizon.</param>
internal sealed record FileCoding(IReadOnlyList<OutcomeValue> Values, Evidence Evidence, Tally BeforeHorizon)
{
    public static FileCoding Of(Inspection found, RowTally tally)
    {
        Tally early = default;
        foreach (
            var each in found.Period.Cases.Where(each =>
                each.Case.ToDated().Delay < found.Period.Calendar.Horizon?.Days
            )
        )
        {
            early += Tally.Of(each.Case.Y!.Value);
        }
        return new FileCoding(tally.OutcomeValues, found.Evidence, early);
    }
}
