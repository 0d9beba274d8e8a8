using Cutpoint.Core.Sampling;
using Cutpoint.Deployments;

namespace Cutpoint.Features.Reports;

/// <summary>A stretch of cases whose scores were one model's.</summary>
/// <param name="From">The day of its first case.</param>
/// <param name="Until">The day of its last.</param>
public sealed record ModelUse(string Model, DateOnly From, DateOnly Until, long Cases)
{
    /// <summary>Oldest first; null until the first switch.</summary>
    internal static List<ModelUse>? AllOf(Sample sample, DeploymentSettings settings)
    {
        if (settings.Model == 0)
            return null;
        return
        [
            .. sample
                .Cases.AggregateBy(
                    each => each.Case.Model,
                    (First: int.MaxValue, Last: 0, Cases: 0L),
                    (sum, each) =>
                        (Math.Min(sum.First, each.Case.Day), Math.Max(sum.Last, each.Case.Day), sum.Cases + 1)
                )
                .OrderBy(each => each.Key)
                .Select(each => new ModelUse(
                    settings.NameOf(each.Key),
                    DateOnly.FromDayNumber(each.Value.First),
                    DateOnly.FromDayNumber(each.Value.Last),
                    each.Value.Cases
                )),
        ];
    }
}
