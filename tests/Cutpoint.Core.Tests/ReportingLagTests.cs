using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;

namespace Cutpoint.Core.Tests;

/// <summary>
/// A ward with a calibrated model, whose best threshold is 0.1. A death comes early as a rule, and survival is known after
/// 30 days. What differs is when the news reaches the deployment.
/// </summary>
public class ReportingLagTests
{
    private const int FirstDay = 738_000;
    private const int Days = 300;
    private const int Window = 30;

    private static readonly LearnerKind Newest = LearnerKind.Adaptive.InRevision(3);

    /// <param name="Arrival">Given the day of an outcome, the day on which it is reported.</param>
    /// <param name="IsDated">The report says when the outcome came.</param>
    private sealed record Feed(Horizon Horizon, Func<int, bool, int> Arrival, bool IsDated, bool IsSelective = false)
    {
        /// <summary>For so many days from the start, half of the outcomes are never reported.</summary>
        public int DaysHalfHeard { get; init; }
    }

    private static readonly Dictionary<string, Feed> Feeds = new()
    {
        ["monthly"] = new(new(Window), (day, _) => Next(day, every: 30), IsDated: true),
        ["monthly survivors"] = new(new(Window), (day, y) => y ? day : Next(day, every: 30), IsDated: true),
        ["monthly, of the treated"] = new(
            new(Window),
            (day, _) => Next(day, every: 30),
            IsDated: true,
            IsSelective: true
        ),
        ["quarterly deaths"] = new(new(Window, outcome: false), (day, _) => Next(day, every: 90), IsDated: true),
        ["undated monthly deaths"] = new(
            new(Window + 30, outcome: false),
            (day, _) => Next(day, every: 30),
            IsDated: false
        ),
    };

    public static TheoryData<string> FeedNames => [.. Feeds.Keys];

    [Theory]
    [MemberData(nameof(FeedNames))]
    public void Outcomes_that_come_in_batches_are_not_taken_for_a_change(string feed)
    {
        var ours = Live(Feeds[feed], Newest).ToList();

        Assert.InRange(ErrorOf(ours), 0, 0.01);
        Assert.InRange(ErrorOf(Live(Feeds[feed], LearnerKind.Adaptive)), 0.015, 1);
        Assert.DoesNotContain(ours, day => day.HasDrift);
    }

    [Theory]
    [MemberData(nameof(FeedNames))]
    public void A_real_change_is_still_found_and_followed(string feed)
    {
        var (threshold, hasDrift) = Live(Feeds[feed], Newest, oddsFromHalfway: 2).Last();

        // The best threshold is now 0.053.
        Assert.InRange(threshold, 0.04, 0.07);
        Assert.True(hasDrift);
    }

    [Fact]
    public void Undated_batches_after_a_history_with_true_dates_are_not_taken_for_a_change()
    {
        static int Arrival(int day, bool y) => day < FirstDay + (Days / 2) ? day : Next(day, every: 30);

        Assert.InRange(ErrorOf(Live(Feeds["undated monthly deaths"] with { Arrival = Arrival }, Newest)), 0, 0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Patients_who_are_never_heard_of_again_are_not_taken_for_survivors(bool isSelective)
    {
        var feed = new Feed(new(Window), (day, _) => day, IsDated: true, isSelective) { DaysHalfHeard = Days };

        Assert.InRange(ErrorOf(Live(feed, Newest)), 0, 0.01);
        Assert.InRange(ErrorOf(Live(feed, LearnerKind.Adaptive)), 0.015, 1);
    }

    [Fact]
    public void Hearing_of_more_patients_than_before_is_not_taken_for_more_deaths()
    {
        var feed = new Feed(new(Window), (day, _) => day, IsDated: true) { DaysHalfHeard = Days / 2 };

        Assert.InRange(ErrorOf(Live(feed, Newest)), 0, 0.01);
    }

    [Fact]
    public void Treating_fewer_patients_is_not_taken_for_missing_outcomes()
    {
        var settings = SettingsOf(Feeds["monthly, of the treated"], Newest);
        var census = new Census(settings.CalendarOn(FirstDay + Days));
        for (var index = 0; index < 10 * Days; index++)
        {
            var isTreated = index < 8 * Days || index % 2 == 0;
            var y = isTreated ? index % 10 == 0 : (bool?)null;
            census.Add(DatedCase.Of(Moment.StartOf(FirstDay + (index / 10)), 0, 100_000, isTreated, null, y, null));
        }

        var timeline = Casebook.Of(1, census).Timeline;

        Assert.Equal(timeline.Mature.All.Count, ReportingLag.CountFinished(timeline));
    }

    [Theory]
    [InlineData(new[] { 5, 6, 7 }, 1)]
    [InlineData(new[] { 21, 7, 14, 14, 1, 21 }, 7)]
    [InlineData(new[] { 5, 6, 60 }, 1)]
    [InlineData(new[] { 30, 60 }, 1)]
    public void The_period_of_the_reports_takes_two_gaps_to_show(int[] days, int period) =>
        Assert.Equal(period, days.Aggregate(default(ReportDays), (known, day) => known.With(day)).Period);

    /// <summary>The root mean square over the later half of the days.</summary>
    private static double ErrorOf(IEnumerable<(double Threshold, bool)> days) =>
        Math.Sqrt(days.Skip(Days / 2).Average(day => Math.Pow(day.Threshold - 0.1, 2)));

    private static int Next(int day, int every) => day + every - 1 - ((day - FirstDay) % every);

    private static LearnerSettings SettingsOf(Feed feed, LearnerKind kind) =>
        new(kind, new Utility(9, -1, 0, 0), feed.IsSelective ? FeedbackMode.Selective : FeedbackMode.Full)
        {
            Horizon = feed.Horizon,
        };

    /// <summary>Day by day, as a deployment's log drives its casebook.</summary>
    private static IEnumerable<(double Threshold, bool HasDrift)> Live(
        Feed feed,
        LearnerKind kind,
        double oddsFromHalfway = 1
    )
    {
        var settings = SettingsOf(feed, kind);
        var book = new Casebook(levelCount: 1, settings.CalendarOn(FirstDay));
        var random = new Random(20);
        List<DatedCase> cases = [];
        var reports = new PriorityQueue<(int Index, bool Y, int Day), int>();
        for (var today = FirstDay; today < FirstDay + Days; today++)
        {
            var census = new Census(settings.CalendarOn(today));
            var changed = census.Calendar.ChangedSince(book.Calendar.Today);
            cases.FindAll(each => changed.Any(days => days.Contains(each.Day))).ForEach(each => census.Add(each));
            book.Add(census);

            for (var patient = 0; patient < 60; patient++)
            {
                var odds = Math.Exp(-4.5 + (4 * random.NextDouble()));
                var trueOdds = odds * (today < FirstDay + (Days / 2) ? 1 : oddsFromHalfway);
                var y = random.NextDouble() < trueOdds / (1 + trueOdds);
                var day = today + (y ? (int)(Window * Math.Pow(random.NextDouble(), 2)) : Window);
                var isTreated = odds > 0.05;
                var isFollowed = patient % 2 == 0 || today >= FirstDay + feed.DaysHalfHeard;
                var isHeardOf = isFollowed && (isTreated || !feed.IsSelective);
                if (isHeardOf && y != feed.Horizon.Outcome)
                    reports.Enqueue((cases.Count, y, day), feed.Arrival(day, y));
                cases.Add(
                    DatedCase.Of(Moment.StartOf(today), 0, (int)(1e6 * odds / (1 + odds)), isTreated, null, null, null)
                );
            }

            while (reports.TryPeek(out var report, out var arrival) && arrival == today)
            {
                var before = cases[reports.Dequeue().Index];
                cases[report.Index] = before with
                {
                    Y = report.Y,
                    OutcomeAt = Moment.StartOf(feed.IsDated ? report.Day : today),
                };
                book.Change(before, cases[report.Index]);
            }

            yield return (book.LearnerFor(settings).RuleFor(0).Threshold / 1e6, Drift.In(book) is not null);
        }
    }
}
