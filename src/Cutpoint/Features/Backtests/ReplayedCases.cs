using Cutpoint.Core.Judging;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Features.Backtests;

/// <summary>A file's cases in the types that a replay takes.</summary>
internal sealed class ReplayedCases
{
    private readonly Sample sample;
    private readonly bool isByDate;

    /// <param name="all">Also those that the sample leaves out.</param>
    public ReplayedCases(IEnumerable<Case> all, Sample sample, bool isByDate, GroupTable? groups)
    {
        (this.sample, this.isByDate) = (sample, isByDate);
        var replayed = all.Where(each => Has(each));
        var withOutcome = replayed.Where(each => sample.Counted(each).Y is not null);
        var dated = new DatedDataset(
            sample.Levels,
            [.. replayed.Select(each => PastOf(sample.Counted(each)))],
            HasHuman: withOutcome.All(each => each.Human is not null),
            HasAssisted: withOutcome.All(each => each.Assisted is not null)
        )
        {
            Groups = groups is null ? null : [.. replayed.Select(each => groups.ValuesOf(each.Groups))],
            SubjectKeys = sample.SubjectCount is null ? null : [.. replayed.Select(each => each.Subject)],
        };
        Data = dated.Scored();
        Dated = isByDate ? dated : null;
    }

    /// <summary>Those that are scored.</summary>
    public Dataset Data { get; }

    /// <summary>Every case; null unless the replay is by date.</summary>
    public DatedDataset? Dated { get; }

    public bool Has(in Case each) => isByDate || IsScored(sample.Counted(each));

    private bool IsScored(in SampledCase each) => each.Scored is not null && sample.Days.Contains(each.Case.Day);

    private DatedPastCase PastOf(in SampledCase counted)
    {
        var (each, dated) = (counted.Case, counted.Case.ToDated());
        var y = counted.Y is true;
        var past = new PastCase(
            each.P ?? (y ? 1 : 0),
            each.B,
            (byte)each.Level,
            y,
            each.Human is true,
            each.Assisted is true
        )
        {
            H = each.H,
        }.At(each.Stakes, each.Value);

        // An outcome without a date is known at the horizon, which a young case has not reached.
        var atHorizon =
            each.Y is not null && counted.IsMature ? each.Day + (sample.Settings.Horizon?.Days ?? 0) : (int?)null;
        return new DatedPastCase(past, each.Day, dated.OutcomeDay ?? atHorizon, IsScored(counted))
        {
            LostDay = each.Day + dated.LostAge,
            Weight = sample.FollowUp.Lost > 0 && sample.Days.Contains(each.Day) ? counted.Weight : null,
        };
    }
}
