using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;

namespace Cutpoint.Core.Tests;

public class DatedReplayTests
{
    private static readonly DatedDataset Book = Books.Simulated(
        new DateOnly(2024, 1, 1),
        days: 120,
        perDay: 10,
        horizonDays: 40
    );

    [Theory]
    [InlineData(FeedbackMode.Full, 30)]
    [InlineData(FeedbackMode.Full, null)]
    [InlineData(FeedbackMode.Selective, 30)]
    public void No_decision_depends_on_an_outcome_that_had_not_arrived(FeedbackMode feedback, int? horizon)
    {
        var options = new ReplayOptions { Feedback = feedback, Horizon = horizon is { } days ? new(days) : null };
        var last = Book.Cases[^1].Day;
        DatedDataset ChangedFrom(int day) =>
            Book.Map(past =>
                past.OutcomeDay >= day
                    ? past with
                    {
                        Case = past.Case with { Y = !past.Case.Y },
                        OutcomeDay = past.OutcomeDay + 9,
                    }
                    : past
            );

        // The baseline that waits takes its horizon from the file's delays, if it is given none.
        IEnumerable<bool[]> DecisionsOn(DatedDataset book) =>
            book.Replay(options) is var result
                ? result.Decisions.Where(
                    (_, player) => horizon is not null || result.Learners[player].Learner != DatedReplay.Waiting
                )
                : [];

        Assert.Equal(DecisionsOn(Book), DecisionsOn(ChangedFrom(last)));
        Assert.NotEqual(DecisionsOn(Book), DecisionsOn(ChangedFrom(last - 20)));
    }

    [Fact]
    public void A_waiting_learner_decides_from_exactly_the_mature_cases()
    {
        var shuffled = Book with { Cases = [.. Book.Cases.OrderBy(past => past.Case.B)] };

        var decisions = shuffled.Replay(new() { Learners = ["threshold"], Horizon = new(20, outcome: true) }).Decisions[
            0
        ];

        var learners = Book
            .Cases.Select(past => past.Day)
            .Distinct()
            .ToDictionary(
                day => day,
                day =>
                    Learner
                        .Create(4, LearnerSettings.Default)
                        .Taught(
                            from past in Book.Cases
                            where day - past.Day > 20
                            select new Outcome(past.Case.Level, past.Case.B, past.OutcomeDay >= day || past.Case.Y)
                        )
            );
        Assert.Equal(
            shuffled.Cases.Select(past => learners[past.Day].RuleFor(past.Case.Level).Accepts(past.Case.B)),
            decisions
        );
    }

    [Fact]
    public void The_months_show_that_not_waiting_stops_acting()
    {
        var result = Book.Replay(new() { Learners = ["adaptive", "waiting", "not-waiting"], Horizon = new(40) });

        Assert.Equal([310, 290, 310, 290], result.Learners[0].Months.Select(month => month.Cases));
        Assert.InRange(result.Learners[0].Months[0].Share, 0.4, 0.6);
        Assert.InRange(result.Learners[2].Months[0].Share, 0, 0.3);
        Assert.InRange(result.Learners[0].Regret, 0, result.Learners[1].Regret);
        Assert.Contains("Counting outcomes as they come had", result.Verdict.Text);
    }
}
