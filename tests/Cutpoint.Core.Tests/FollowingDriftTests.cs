using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Tests;

public class FollowingDriftTests
{
    private static readonly LearnerSettings Adaptive = new(LearnerKind.Adaptive, Utility.Default);

    [Theory]
    [InlineData("step", false, FeedbackMode.Full)]
    [InlineData("a new model", true, FeedbackMode.Full)]
    [InlineData("people stop knowing", true, FeedbackMode.Selective)]
    [InlineData("a lender's recession", true, FeedbackMode.Selective)]
    public void Adaptive_has_well_under_the_regret_of_pooled_when_the_world_changes(
        string world,
        bool byDate,
        FeedbackMode feedback
    )
    {
        var changing = Worlds.Drifting.Single(each => each.Name == world);

        var regrets = changing.Regrets(
            byDate ? 20_000 : 8000,
            seed: 21,
            byDate,
            new()
            {
                Learners = ["pooled", "adaptive"],
                Feedback = feedback,
                Utility = changing.Stakes,
            }
        );

        Assert.InRange(regrets[1], 0, 0.6 * regrets[0]);
    }

    [Fact]
    public void It_says_when_it_has_moved_and_how_much_of_the_past_it_still_leans_on()
    {
        var year = new WatchedYear(Adaptive, casesPerDay: 20, seed: 1).After(200, WatchedYear.Cases());
        var steady = year.Policy.Adaptation;

        var moved = year.After(50, WatchedYear.Cases(shift: -1.2)).Policy.Adaptation;

        Assert.True(steady is { ChanceOfChange: < 0.2, ShareInUse: > 0.9 }, $"{steady}");
        Assert.True(moved is { ChanceOfChange: > 0.99, ShareInUse: > 0.05 and < 0.3 }, $"{moved}");
        Assert.InRange(
            DateOnly.FromDayNumber(Moment.DayOf(moved.Since.Value)),
            WatchedYear.DateOf(188),
            WatchedYear.DateOf(212)
        );
    }

    [Fact]
    public void A_batch_of_outcomes_that_is_sorted_by_outcome_is_no_change()
    {
        var casebook = new Casebook(4, Calendar.Timeless);
        var cases = Worlds
            .Steady[0]
            .Sample(3000, seed: 1)
            .Cases.Select(
                (past, row) =>
                    new DatedCase(
                        row * TimeSpan.MicrosecondsPerMinute,
                        past.Level,
                        past.B,
                        past.Y,
                        OutcomeAt: row < 2000 ? null : TimeSpan.MicrosecondsPerDay * 9
                    )
            );

        foreach (var each in cases.OrderBy(each => each.OutcomeAt).ThenBy(each => each.Y))
            casebook.Change(each with { Y = null }, each);

        Assert.InRange(casebook.LearnerFor(Adaptive).CurrentPolicy().Adaptation.ChanceOfChange, 0, 0.2);
    }

    [Theory]
    [InlineData(400)]
    [InlineData(1000)]
    public void A_history_with_bad_news_first_is_no_change_even_without_a_horizon(int asOfDay)
    {
        var first = new DateOnly(2020, 1, 1);
        var census = new Census(Calendar.Timeless);
        foreach (var (past, day, known, _) in Books.Simulated(first, days: 400, perDay: 15, horizonDays: 90).Cases)
        {
            census.Add(
                new DatedCase(
                    Moment.StartOf(day),
                    past.Level,
                    past.B,
                    known < first.DayNumber + asOfDay ? past.Y : null,
                    Moment.StartOf(known.Value)
                )
            );
        }

        var casebook = new Casebook(4, Calendar.Timeless);
        casebook.Add(census);

        Assert.InRange(casebook.LearnerFor(Adaptive).CurrentPolicy().Adaptation.ChanceOfChange, 0, 0.2);
    }

    [Fact]
    public void Outcomes_that_were_wrong_and_are_corrected_leave_no_change_behind()
    {
        var cases = Worlds
            .Steady[0]
            .Sample(3000, seed: 1)
            .Cases.Select((past, row) => new DatedCase(row, past.Level, past.B, past.Y))
            .ToList();
        var casebook = new Casebook(4, Calendar.Timeless);
        cases[..2500].ForEach(each => casebook.Change(each with { Y = null }, each));
        cases[2500..].ForEach(each => casebook.Change(each with { Y = null }, each with { Y = !each.Y }));
        Assert.InRange(casebook.LearnerFor(Adaptive).CurrentPolicy().Adaptation.ChanceOfChange, 0.99, 1);

        cases[2500..].ForEach(each => casebook.Change(each with { Y = !each.Y }, each));

        Assert.InRange(casebook.LearnerFor(Adaptive).CurrentPolicy().Adaptation.ChanceOfChange, 0, 0.2);
    }

    [Fact]
    public void A_slight_doubt_about_drift_does_not_keep_a_level_from_its_own_step()
    {
        var data = Truths.Steps.Single(truth => truth.Name == "a step per level").Sample(rows: 4000, values: 20);
        var options = new ReplayOptions
        {
            Learners = ["threshold", "adaptive"],
            Runs = 6,
            Seed = 2,
        };

        var results = new Replay(data, data.Summarise(), options).Run().Learners;

        Assert.InRange(results[1].Regret / results[0].Regret, 0, 1.3);
    }
}
