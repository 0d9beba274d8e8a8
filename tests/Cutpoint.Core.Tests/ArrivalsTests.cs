using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Tests;

public class ArrivalsTests
{
    private static readonly DateOnly First = new(2020, 1, 1);
    private static readonly DatedDataset Book = Books.Simulated(First, days: 400, perDay: 3, horizonDays: 1000);

    [Theory]
    [InlineData(400, null, null, "Outcomes of 0 seem to arrive sooner: 100%")]
    [InlineData(2000, null, null, "Outcomes of 0 arrive sooner")]
    [InlineData(400, 1000, null, null)]
    [InlineData(2000, 1000, null, null)]
    [InlineData(400, 200, null, "past the horizon of 200 days")]
    [InlineData(2000, 800, null, "too short")]
    [InlineData(2000, 950, true, null)]
    [InlineData(2000, 300, true, "outcomes of 0 came later")]
    public void A_book_with_bad_news_first_is_warned_of_unless_its_horizon_fits(
        int age,
        int? horizon,
        bool? assumed,
        string message
    )
    {
        var warning = WarningOf(Book, age, horizon is { } days ? new Horizon(days, assumed) : null);

        Assert.Equal(message is null, warning is null);
        Assert.Contains(message ?? "", warning?.Message ?? "");
    }

    [Fact]
    public void Reports_of_only_the_bad_event_ask_for_an_outcome_at_the_horizon()
    {
        var deaths = Book.Map(past => past.Case.Y ? past with { OutcomeDay = null } : past);

        Assert.Contains("set outcomeAtHorizon to 1", WarningOf(deaths, 2000, new Horizon(1000)).Advice);
        Assert.Null(WarningOf(deaths, 2000, new Horizon(1000, outcome: true)));
    }

    [Fact]
    public void Even_delays_are_seldom_warned_of_however_often_one_looks()
    {
        var warned = Enumerable
            .Range(0, 40)
            .Count(seed =>
            {
                var random = new SeededRandom(seed, stream: 7);
                var even = Books
                    .Simulated(First, days: 200, perDay: 4, horizonDays: 1, seed)
                    .Map(past => past with { OutcomeDay = past.Day + random.Next(60) });
                return Enumerable.Range(1, 40).Any(look => WarningOf(even, 5 * look, horizon: null) is not null);
            });

        Assert.InRange(warned, 0, 2);
    }

    private static Finding WarningOf(DatedDataset book, int age, Horizon horizon)
    {
        var today = First.DayNumber + age;
        var arrivals = new Arrivals();
        foreach (var (past, day, outcomeDay, _) in book.Cases.Where(past => past.Day < today))
        {
            arrivals.Add(
                new DatedCase(
                    Moment.StartOf(day),
                    past.Level,
                    past.B,
                    outcomeDay < today ? past.Y : null,
                    Moment.StartOf(outcomeDay ?? 0)
                )
            );
        }
        return arrivals.Warning(horizon, today);
    }
}
