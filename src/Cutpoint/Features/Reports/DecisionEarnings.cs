using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Features.Reports;

/// <summary>The <see cref="Performance"/> of a sample's decided and scored cases.</summary>
internal sealed class DecisionEarnings(PerformanceMeter meter) : IMeter<DecisionEarnings>
{
    public Performance Result => meter.Result;

    public static DecisionEarnings For(Sample sample) => new(new(sample.Settings.Utility, sample.ScoredDecisions));

    public void Add(in SampledCase each)
    {
        if (each.IsScored && each.Case.Decision is { } decision)
            meter.Add(each.Case.B, decision, each.Case.Action, each.Y is true, each.Case.Stakes, each.Case.Value);
    }
}
