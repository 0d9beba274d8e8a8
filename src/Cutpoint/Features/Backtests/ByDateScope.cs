using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Http;

namespace Cutpoint.Features.Backtests;

/// <summary>The days of a replay by date, and how its cases counted.</summary>
/// <param name="WaitingDays">How long the baseline `waiting` waited: the horizon, or without one the longest delay.</param>
public sealed record ByDateScope(DateOnly From, DateOnly To, int? HorizonDays, int? OutcomeAtHorizon, int WaitingDays)
{
    internal static ByDateScope Of(DatedDataset data, ReplayOptions options, Horizon waiting) =>
        new(
            From: DateOnly.FromDayNumber(data.Cases.Min(past => past.Day)),
            To: DateOnly.FromDayNumber(data.Cases.Max(past => past.Day)),
            HorizonDays: options.Horizon?.Days,
            OutcomeAtHorizon: Bit.Of(options.Horizon?.Outcome),
            WaitingDays: waiting.Days
        );

    internal string Sentence() =>
        $"One run by date, from {From:O} to {To:O}, "
        + (HorizonDays is null ? "with no horizon" : $"with a horizon of {Figures.Count(HorizonDays.Value, "day")}");
}
