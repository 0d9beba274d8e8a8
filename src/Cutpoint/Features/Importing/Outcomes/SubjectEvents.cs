using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Importing;

/// <summary>Turns a file's events, each of a subject, into the outcomes of the cases in whose horizon they fall.</summary>
internal sealed class SubjectEvents
{
    private const int MaxListed = 1000;

    private readonly List<OutcomeRow> outcomes = [];
    private readonly List<OutcomeRow> unmatched = [];
    private readonly List<OutcomeRow> outside = [];

    /// <summary>Those that have no case at all.</summary>
    public List<string> UnmatchedSubjects => [.. unmatched.Select(row => row.Change.Id).Distinct().Take(MaxListed)];

    public string Note =>
        $"Each event counts once for each of its subject's cases in whose horizon it falls. {unmatched.Count:N0} rows are of subjects that have no case, "
        + $"and {outside.Count:N0} fall into the horizon of none of their subject's cases.";

    /// <param name="rows">With the subject in place of the id.</param>
    /// <param name="isSurvival">A date after the horizon says that the case was free of the event, and so counts too.</param>
    public static async Task<SubjectEvents> MatchAsync(
        IEnumerable<OutcomeRow> rows,
        IAsyncEnumerable<Interaction> cases,
        Deployment deployment,
        bool isSurvival
    )
    {
        var learning = deployment.Current.Settings.Learning;
        List<OutcomeRow> events =
        [
            .. rows.Where(row => row.Change is not { Y: null, At: null }).OrderBy(row => row.Change.At?.First),
        ];
        var byName = events
            .SelectMany(row => SubjectNames.AllOf(row.Change.Id, deployment), (row, name) => (row, name))
            .ToLookup(each => each.name, each => each.row);

        var found = new SubjectEvents();
        HashSet<long> known = [];
        HashSet<long> used = [];
        await foreach (var stored in cases)
        {
            known.UnionWith(byName[stored.Subject!].Select(row => row.Number));
            var within = byName[stored.Subject!].Where(row => FallsIn(row, stored, learning, isSurvival)).ToList();
            used.UnionWith(within.Select(row => row.Number));

            // The first event decides. Without one, the last contact does.
            var first = within.Find(row => row.Change.Y is not null && (!isSurvival || row.IsEvent || row.IsCompeting))
                ?? within.LastOrDefault();
            if (first is not null)
                found.outcomes.Add(first with { Change = first.Change with { Id = stored.Id } });
        }

        found.unmatched.AddRange(events.Where(row => !known.Contains(row.Number)).OrderBy(row => row.Number));
        found.outside.AddRange(
            events.Where(row => known.Contains(row.Number) && !used.Contains(row.Number)).OrderBy(row => row.Number)
        );
        return found;
    }

    /// <summary>Counts the rows that come to nothing as skipped.</summary>
    public IEnumerable<OutcomeRow> Outcomes(RowTally tally)
    {
        unmatched.ForEach(row =>
            tally.Skip($"Row {row.Number}: no case has the subject {UserText.Quote(row.Change.Id)}.", y: null)
        );
        outside.ForEach(row =>
            tally.Skip(
                $"Row {row.Number}: it falls into the horizon of no case of {UserText.Quote(row.Change.Id)}.",
                y: null
            )
        );
        return outcomes.OrderBy(row => row.Number).ThenBy(row => row.Change.Id, StringComparer.Ordinal);
    }

    private static bool FallsIn(OutcomeRow row, Interaction stored, LearnerSettings learning, bool isSurvival)
    {
        var each = stored.ToDated();
        var isDated = stored.ImportId is null || stored.DecidedAt is not null;
        var isFollowed = learning.Feedback == FeedbackMode.Full || each.Acted;
        return isDated
            && isFollowed
            && row.Change.At is { } at
            && !at.IsBefore(each.DecidedAt)
            && (isSurvival || at.Day - Moment.DayOf(each.DecidedAt) <= learning.Horizon!.Days);
    }
}
