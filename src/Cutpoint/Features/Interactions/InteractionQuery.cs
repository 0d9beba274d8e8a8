using System.ComponentModel;
using System.Globalization;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.Interactions;

/// <summary>The filters of the list of interactions, as they come in a query.</summary>
internal sealed record InteractionQuery
{
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    [FromQuery(Name = "id")]
    public string? Id { get; init; }

    [FromQuery(Name = "level")]
    public string? Level { get; init; }

    [
        FromQuery(Name = "from"),
        Description("Only cases from this time on, in ISO 8601. A time without an offset is in UTC.")
    ]
    public string? From { get; init; }

    [
        FromQuery(Name = "to"),
        Description("Only cases before this time, in ISO 8601. A time without an offset is in UTC.")
    ]
    public string? To { get; init; }

    [FromQuery(Name = "pending")]
    public bool? Pending { get; init; }

    [
        FromQuery(Name = "overruled"),
        Description("Only cases whose advice was shown and overruled, or with false, followed.")
    ]
    public bool? Overruled { get; init; }

    [FromQuery(Name = "status"), Description("Only cases without an outcome that are awaited, overdue or lost.")]
    public string? Status { get; init; }

    [
        FromQuery(Name = "subject"),
        Description("Only this subject's cases. A CDS Hooks patient is given by their FHIR id.")
    ]
    public string? Subject { get; init; }

    [FromQuery(Name = "decidedFrom"), Description("Only cases decided from this UTC day on.")]
    public string? DecidedFrom { get; init; }

    [FromQuery(Name = "decidedTo"), Description("Only cases decided before this UTC day.")]
    public string? DecidedTo { get; init; }

    [FromQuery(Name = "newestFirst")]
    public bool? NewestFirst { get; init; }

    [FromQuery(Name = "cursor"), Description("The nextCursor of the page before.")]
    public string? Cursor { get; init; }

    [
        FromQuery(Name = "limit"),
        Description("How many cases to give, from 1 to 1000. The default is 100, or all of them for CSV.")
    ]
    public int? Limit { get; init; }

    public InteractionFilter ToFilter(Deployment deployment, Snapshot now) =>
        new(
            Id: Id is null ? null : InteractionId.Check(Id),
            Level: Level is null ? null : now.Settings.Levels.OfName(Level, "level"),
            From: Time(From, "from"),
            To: Time(To, "to"),
            Pending: Pending,
            NewestFirst: NewestFirst ?? false
        )
        {
            Calendar = now.Calendar,
            Overruled = Overruled,
            Status = Status?.ToLowerInvariant() switch
            {
                null => null,
                "awaited" => CaseStatus.Awaited,
                "overdue" => CaseStatus.Overdue,
                "lost" => CaseStatus.Lost,
                _ => throw new InvalidInputException(
                    "status",
                    $"status cannot be {UserText.Quote(Status)}.",
                    "awaited, overdue or lost"
                ),
            },
            IsSelective = now.Settings.Learning.Feedback == FeedbackMode.Selective,
            Subjects = Subject is null ? null : SubjectNames.AllOf(InteractionId.Check(Subject, "subject"), deployment),
            Decided = new DaySpan(
                Day(DecidedFrom, "decidedFrom") ?? DaySpan.All.From,
                Day(DecidedTo, "decidedTo") ?? DaySpan.All.To
            ),
        };

    public Cursor? ToCursor() => Cursor is null ? null : Interactions.Cursor.Parse(Cursor);

    private static int? Day(string? text, string field) =>
        text is null ? null : DateText.ParseDay(text, field).DayNumber;

    private static long? Time(string? text, string field) =>
        text switch
        {
            null => null,
            // A + that was not escaped arrives as a space.
            _ when DateTimeOffset.TryParseExact(
                    text.Replace(' ', '+'),
                    TimeFormats,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AssumeUniversal,
                    out var time
                ) => Timestamp.From(time.UtcDateTime),
            _ => throw new InvalidInputException(
                field,
                $"{field} cannot be {UserText.Quote(text)}.",
                "a time such as 2026-01-31 or 2026-01-31T08:00:00Z"
            ),
        };
}
