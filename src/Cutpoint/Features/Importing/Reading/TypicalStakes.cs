using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Features.Administration;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>Takes a new deployment's utility from the stakes of its file, so that both are in one unit.</summary>
internal static class TypicalStakes
{
    /// <summary>Null if the file has none that a utility could hold. Bad cells are left to the reading that follows.</summary>
    public static UtilityRequest? In(Stream file, FileSettings settings)
    {
        var table = Table.Open(file, settings, "h", "b", "y");
        var amounts = new FileAmounts(table, settings, withStakes: true);
        var meter = new StakesMeter();
        foreach (var row in table.Rows())
        {
            try
            {
                meter.Add(amounts.StakesIn(row), hasValue: false);
            }
            catch (InvalidInputException)
            {
                continue;
            }
        }

        return meter.Result is { TypicalGain: <= Utility.MaxSize, TypicalLoss: <= Utility.MaxSize } typical
            ? new UtilityRequest(typical.TypicalGain, -typical.TypicalLoss, FalseNegative: 0, TrueNegative: 0)
            : null;
    }
}
