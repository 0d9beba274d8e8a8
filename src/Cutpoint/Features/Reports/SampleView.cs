using System.Text.Json.Serialization;
using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;

namespace Cutpoint.Features.Reports;

/// <summary>The cases that the figures are of.</summary>
/// <param name="From">The start of the period, or else learnFrom; null if there is neither.</param>
/// <param name="To">The day after the period's last; null if it has no end.</param>
/// <param name="Scored">Those of the cases that are mature and have an outcome.</param>
/// <param name="BreakEven">Of the costs at which they are scored: the approved ones where approval is required.</param>
public sealed record SampleView(DateOnly? From, DateOnly? To, long Cases, long Scored, double BreakEven)
{
    /// <summary>Left out unless some have stakes or a value of their own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StakesSummary? Stakes { get; init; }

    internal static SampleView Of(Sample sample) =>
        new(
            sample.Days.From <= DaySpan.All.From ? null : DateOnly.FromDayNumber(sample.Days.From),
            sample.Days.To >= DaySpan.All.To ? null : DateOnly.FromDayNumber(sample.Days.To),
            sample.Count,
            sample.Scored,
            Millionths.ToDouble(sample.Settings.Utility.BreakEven)
        )
        {
            Stakes = sample.Stakes,
        };

    internal static string Period(DateOnly? from, DateOnly? to) =>
        (from, to) switch
        {
            (null, null) => "of all time",
            (null, _) => $"from before {to:O}",
            (_, null) => $"from {from:O} on",
            _ => $"from {from:O} and before {to:O}",
        };

    internal string Sentence() =>
        $"The figures are of the {Figures.Count(Cases, "case")} {Period(From, To)}, of which {Scored:N0} can be scored by now"
        + (Stakes is { WithStakes: > 0 } ? "." : $", at a break-even of {Figures.Percent(BreakEven)}.");
}
