using Cutpoint.Core.Judging;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Features.Backtests;

/// <summary>A file's cases in the types that a replay takes. They are large, so they are made anew for each use.</summary>
/// <param name="all">Also those that the sample leaves out.</param>
internal sealed class ReplayedCases(IEnumerable<Case> all, Sample sample, bool isByDate, GroupTable? groups)
{
    public bool HasHuman => WithOutcome.All(each => each.Human is not null);

    public bool HasAssisted => WithOutcome.All(each => each.Assisted is not null);

    /// <summary>Those that are scored.</summary>
    public Dataset Data => Load().Scored();

    /// <summary>Every case; null unless the replay is by date.</summary>
    public DatedDataset? Dated => isByDate ? Load() : null;

    private IEnumerable<Case> Replayed => all.Where(each => Has(each));

    private IEnumerable<Case> WithOutcome => Replayed.Where(each => sample.Counted(each).Y is not null);

    public bool Has(in Case each) => isByDate || IsScored(sample.Counted(each));

    private DatedDataset Load()
    {
        var count = Replayed.Count();
        List<T> ListOf<T>(Func<Case, T> part)
        {
            var parts = new List<T>(count);
            parts.AddRange(Replayed.Select(part));
            return parts;
        }

        return new DatedDataset(sample.Levels, ListOf(each => PastOf(sample.Counted(each))), HasHuman, HasAssisted)
        {
            Groups = groups is null ? null : ListOf(each => groups.ValuesOf(each.Groups)),
            SubjectKeys = sample.SubjectCount is null ? null : ListOf(each => each.Subject),
        };
    }

    private bool IsScored(in SampledCase each) => each.IsScored && sample.Days.Contains(each.Case.Day);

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
