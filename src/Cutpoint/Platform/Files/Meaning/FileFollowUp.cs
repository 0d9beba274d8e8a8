using Cutpoint.Core;
using Cutpoint.Core.Timing;
using Cutpoint.Platform.Dates;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Works out what was known of a row's case on the day of the export. In survival form a row has an event flag and one
/// date, that of the event or else of last contact.
/// </summary>
internal sealed class FileFollowUp
{
    public const string EventOption = "event";
    public const string AsOfOption = "as-of";
    public const string CompetingOption = "competing";

    private readonly FileSettings settings;
    private readonly int horizonDays;
    private readonly Lazy<When?> exported;
    private readonly RowCount afterExport = new();
    private readonly RowCount events = new();
    private readonly RowCount undatedEvents = new();
    private readonly RowCount lateEvents = new();
    private readonly RowCount eventFree = new();
    private readonly RowCount censored = new();
    private readonly RowCount competing = new();

    public FileFollowUp(FileDates dates, FileSettings settings, Horizon? horizon, long now)
    {
        if (settings.Event is not null && horizon is null)
        {
            throw new InvalidInputException(
                EventOption,
                $"An event needs a horizon: the number of days within which it counts. Set one with {settings.FormatOption("horizon-days", "DAYS")}, or in the deployment's settings.",
                "a file in survival form only together with a horizon"
            );
        }

        if (settings is { Competing.Length: > 0, Event: null })
        {
            throw new InvalidInputException(
                CompetingOption,
                $"A competing event needs the event that it competes with. Name that with {settings.FormatOption(EventOption, "1")}.",
                "competing only for a file in survival form"
            );
        }

        if (settings.AsOf?.IsAfter(now) is true)
        {
            throw new InvalidInputException(AsOfOption, "The day of the export is in the future.", "a day up to today");
        }

        this.settings = settings;
        horizonDays = horizon?.Days ?? 0;
        exported = new(() => settings.AsOf ?? dates.Latest());
    }

    /// <summary>What the user should know of the rows that have been read.</summary>
    public IEnumerable<string> Notes =>
        new[]
        {
            settings.Event is { } y ? Summary(y) : null,
            competing.Note(rows =>
                $"In {rows} a competing event came within the horizon. Those cases count as free of the event."
            ),
            undatedEvents.Note(rows => $"In {rows} the event has no date, and is taken to be within the horizon."),
            afterExport.Note(rows =>
                $"In {rows} the outcome is dated after the day of the export, and is taken as not known."
            ),
        }.OfType<string>();

    /// <summary>The outcome and its date. A date without an outcome is the last contact with a censored case.</summary>
    /// <param name="isFollowed">False for a case that gets no outcome because it was not acted on.</param>
    public (bool? Y, When? At) Resolve(long row, bool? y, When? at, long? decidedAt, bool isFollowed, bool isCompeting)
    {
        var isAfterExport = at?.Day > settings.AsOf?.Day;
        if (isAfterExport && y is not null)
            afterExport.Add(row);

        if (isAfterExport)
            (y, at) = (null, null);

        if (settings.Event is not { } eventValue)
            return (y, at);

        // Unlike a lost case, such a one is known not to get the event.
        if (isCompeting && y is not null && !(at?.Day - Moment.DayOf(decidedAt!.Value) >= horizonDays))
        {
            competing.Add(row);
            return (!eventValue, at);
        }

        return y is null && !isFollowed ? (null, null) : InSurvivalForm(row, y == eventValue, at, decidedAt!.Value);
    }

    private (bool? Y, When? At) InSurvivalForm(long row, bool hasEvent, When? at, long decidedAt)
    {
        var eventValue = settings.Event!.Value;
        var date = hasEvent ? at : at ?? exported.Value;
        var age = date?.Day - Moment.DayOf(decidedAt);
        if (hasEvent && !(age > horizonDays))
        {
            events.Add(row);
            if (date is null)
                undatedEvents.Add(row);

            return (eventValue, date);
        }

        if (age >= horizonDays)
        {
            (hasEvent ? lateEvents : eventFree).Add(row);
            var end = decidedAt + (horizonDays * TimeSpan.MicrosecondsPerDay);
            return (!eventValue, When.At(Math.Min(end, date!.Value.First)));
        }

        if (date?.IsBefore(decidedAt) is not false)
            return (null, null);

        censored.Add(row);
        return (null, date);
    }

    private string Summary(bool eventValue) =>
        $"Read in survival form: {events.Count:N0} events within {Figures.Count(horizonDays, "day")} count as {(eventValue ? 1 : 0)}. "
        + $"{lateEvents.Count:N0} later events and {eventFree.Count:N0} cases that were followed that long without one count as {(eventValue ? 0 : 1)}. "
        + $"{censored.Count:N0} cases were last seen sooner, and are censored.";
}
