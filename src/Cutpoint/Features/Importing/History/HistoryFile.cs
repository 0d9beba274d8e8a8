using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Deployments;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.Importing;

/// <summary>
/// A file of past cases that has been read through once and found sound. It is read again to store it, so that it is
/// never all in memory.
/// </summary>
internal sealed class HistoryFile
{
    private readonly FileSettings settings;
    private readonly string name;

    public HistoryFile(
        Stream file,
        FileSettings settings,
        DeploymentSettings deployment,
        long now,
        CancellationToken cancellation
    )
    {
        using var cases = new CaseSpool();
        var (levels, learning, _) = deployment;
        (this.settings, Groups) = (settings, cases.Groups);
        Source = new CaseFile(file, settings, levels, learning, Groups, now);

        var tally = new RowTally();
        using var sequence = new SequenceHash();
        foreach (var row in Source.Rows(tally))
        {
            cancellation.ThrowIfCancellationRequested();
            sequence.Add(row);
            cases.Add(row.Case);
        }

        var today = Moment.DayOf(now);
        var sample = new Sample(Source.Survey(cases), levels, learning, learning.CalendarOn(today));
        var found = new Inspection(sample, rule: null, today)
        {
            OfReading = [.. Source.Warnings(), .. tally.Warnings()],
            Groups = Groups,
        };
        name = sequence.Name;
        Warnings = Catalogue.Inspect(found, Places.Import);
        Coding = FileCoding.Of(found, tally);
    }

    public CaseFile Source { get; }

    public GroupTable Groups { get; }

    public FileCoding Coding { get; }

    public IReadOnlyList<Finding> Warnings { get; }

    public IReadOnlyList<string> Notes => [.. Source.Notes, .. Source.HasIds ? [] : new[] { WithoutIds }];

    private string WithoutIds =>
        "The file has no ids, so Cutpoint cannot recognise its cases in another file, and they cannot be given outcomes later. "
        + $"If a column holds ids, name it with {settings.FormatOption("id", "NAME")}.";

    public IEnumerable<CaseRow> Rows(RowTally tally) =>
        Source.HasIds
            ? Source.Rows(tally)
            : Source.Rows(tally).Select((row, index) => row with { Id = SequenceHash.IdOf(name, index + 1) });
}
