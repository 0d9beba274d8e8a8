using Cutpoint.Deployments;
using Cutpoint.Features.Audit;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Wording;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>Reads a deployment's log as sentences.</summary>
internal sealed class LogLines(LogStore logs, PeopleStore people)
{
    private const int MaxChangesTold = 10;

    /// <param name="filter">For the newest first.</param>
    public async Task<List<LogLine>> ReadAsync(
        Deployment deployment,
        LogFilter filter,
        int limit,
        CancellationToken cancellation
    )
    {
        var page = await logs.PageAsync(deployment, filter, limit, cancellation);

        // One more, so that each change has the settings before it.
        var newest = page.Items is [var first, ..] ? first.PolicyVersion : 0;
        var ofSettings = filter with { After = -1, Before = newest + 1, Kind = EntryKind.Settings };
        var settings = await logs.PageAsync(deployment, ofSettings, limit + 1, cancellation);
        var descriptions = new LogDescriptions(
            [.. settings.Items.Reverse()],
            new Say(deployment.Current.Settings.WordsInUse)
        );
        return [.. page.Items.Select(entry => LogLine.Of(entry, descriptions.Of(entry)))];
    }

    /// <summary>Has a stale form say what was done to the deployment since it was shown.</summary>
    public async Task<Fields> ExplainAsync(Fields form, Deployment deployment)
    {
        if (form.StaleSince is not { } since)
            return form;

        var filter = new LogFilter(After: since, NewestFirst: true, WithOutcomes: false);
        var lines = await ReadAsync(deployment, filter, MaxChangesTold, CancellationToken.None);
        var names = await people.NamesAsync(lines.Select(line => line.By));
        lines.Reverse();
        return form.Telling(lines.Select(line => $"{names.Who(line.By)} at {Words.Time(line.At)}: {line.Story}"));
    }
}
