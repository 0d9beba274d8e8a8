using Cutpoint.Core.Judging;
using Cutpoint.Core.Timing;

namespace Cutpoint.Platform.Storage;

/// <summary>What a report needs of one case.</summary>
/// <param name="OutcomeAt">Null also if the date of its decision is not known.</param>
internal readonly record struct ReportedCase(
    long DecidedAt,
    int Level,
    int? H,
    int B,
    bool? Decision,
    int? Probability,
    bool? Action,
    bool? Y,
    long? OutcomeAt,
    string? Groups
)
{
    public int Day => Moment.DayOf(DecidedAt);

    public RecordedCase On(Calendar calendar)
    {
        var y = Y ?? calendar.Assumed(Day, acted: Action ?? Decision ?? true);
        return new RecordedCase(Level, H, B, Decision, Probability ?? 0, Action, y, calendar.IsMature(Day));
    }
}
