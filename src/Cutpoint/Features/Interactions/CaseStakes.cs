using Cutpoint.Core;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Interactions;

/// <summary>What is at stake in one case, in the unit of the deployment's utility. Rounded to six decimals.</summary>
/// <param name="Gain">What deciding 1 wins if y = 1. Above 0.</param>
/// <param name="Loss">What deciding 1 costs if y = 0. Above 0 too.</param>
public sealed record CaseStakes(decimal Gain, decimal Loss)
{
    internal double BreakEven => Millionths.ToDouble(Checked().BreakEven);

    /// <summary>Null for a case that has none.</summary>
    internal static CaseStakes? Of(Stakes stakes) =>
        stakes.AreGiven ? new(Amount.ToDecimal(stakes.Gain), Amount.ToDecimal(stakes.Loss)) : null;

    internal static CaseStakes Read(JsonFields json)
    {
        decimal Part(string name) =>
            json.Decimal(name, Amount.AcceptedStake) ?? throw json.Missing(name, Amount.AcceptedStake);
        return new CaseStakes(Part("gain"), Part("loss"));
    }

    internal Stakes Checked() => new(Amount.OfStake(Gain, "stakes.gain"), Amount.OfStake(Loss, "stakes.loss"));
}
