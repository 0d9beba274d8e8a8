using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Tests;

public class AdaptiveLearnerTests
{
    private const int Today = 738_000;

    private static readonly LearnerSettings Lender = new(
        LearnerKind.Adaptive,
        new Utility(1, -4, 0, 0),
        FeedbackMode.Selective
    )
    {
        Horizon = new(1000),
    };

    [Theory]
    [InlineData(false, 0.05)]
    [InlineData(false, 0.9)]
    [InlineData(true, 0.3)]
    public void One_kind_of_early_news_tells_the_levels_apart_without_moving_them_all(bool early, double shareKnown)
    {
        var random = new SeededRandom(1);
        var cases = new World("", _ => new Odds(0, 1, 0.6))
            .Sample(60_000, seed: 1)
            .Cases.Select(past =>
            {
                var age = random.Next(200);
                var isKnown = past.Y == early && random.NextDouble() < shareKnown * age / 200;
                return new DatedCase(Moment.StartOf(Today - 1 - age), past.Level, past.B, isKnown ? past.Y : null);
            });

        var learner = Taught(new(LearnerKind.Adaptive, Utility.Default) { Horizon = new(200) }, cases);

        double[] truth = [0.646, 0.55, 0.45, 0.354];
        Assert.All(truth.Index(), level =>
            Assert.Equal(level.Item, learner.RuleFor(level.Index).Threshold / 1e6, tolerance: 0.04)
        );
    }

    [Fact]
    public void More_bad_news_than_the_model_allows_for_moves_every_level_before_any_case_is_mature()
    {
        var cases = new World("", _ => new Odds(-1.5, 1, 0))
            .Sample(5000, seed: 1)
            .Cases.Select(past => new DatedCase(
                Moment.StartOf(Today - 150),
                past.Level,
                past.B,
                past.Y ? null : false
            ));

        var learner = Taught(new(LearnerKind.Adaptive, Utility.Default) { Horizon = new(200) }, cases);

        Assert.All(learner.CurrentPolicy().Levels, level => Assert.InRange(level.Rule.Threshold, 760_000, 860_000));
    }

    [Fact]
    public void It_does_not_lean_toward_acting_while_nothing_is_known()
    {
        var pending = Enumerable
            .Range(0, 500)
            .Select(row => new DatedCase(Moment.StartOf(Today - 1 - row), row % 4, 850_000, Y: null))
            .ToList();

        Assert.All(Taught(Lender, pending).CurrentPolicy().Levels, level =>
            Assert.Equal(800_000, level.Rule.Threshold)
        );
        Assert.InRange(Taught(Lender with { Kind = LearnerKind.Pooled }, pending).RuleFor(0).Threshold, 0, 790_000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(5000)]
    public void It_explores_near_the_threshold_and_never_a_hopeless_case(int loans)
    {
        var cases = Worlds
            .Steady[^1]
            .Sample(loans, seed: 2)
            .Cases.Where(past => past.B > 700_000)
            .Select(past => new DatedCase(Moment.StartOf(Today - 2000), past.Level, past.B, past.Y));

        Assert.All(Taught(Lender, cases).CurrentPolicy().Levels, level =>
        {
            Assert.Equal(0, level.Rule.Probability(50_000));
            Assert.InRange(level.Rule.Probability(level.Rule.Threshold - 5000), 10_000, 50_000);
        });
    }

    [Fact]
    public void A_loan_granted_against_the_advice_waits_until_it_is_mature()
    {
        var defaults = Enumerable.Repeat(
            new DatedCase(Moment.StartOf(Today - 9), 3, 700_000, Y: false, Acted: true, Declined: true),
            50
        );

        Assert.Equal(800_000, Taught(Lender, defaults).RuleFor(3).Threshold);
        Assert.Equal(50, Taught(Lender with { Horizon = new(8) }, defaults).OutcomesFor(3));
    }

    [Fact]
    public void Outcomes_one_by_one_give_the_policy_of_a_census_of_the_same_cases()
    {
        var book = Books.Simulated(DateOnly.FromDayNumber(Today - 60), days: 60, perDay: 20, horizonDays: 60);
        var settings = new LearnerSettings(LearnerKind.Adaptive, Utility.Default) { Horizon = new(90) };
        var cases = book.Cases.ConvertAll(past => new DatedCase(
            Moment.StartOf(past.Day),
            past.Case.Level,
            past.Case.B,
            past.OutcomeDay < Today ? past.Case.Y : null
        ));
        var casebook = CasebookOf(settings, cases.Select(each => each with { Y = true }));

        foreach (var each in cases)
        {
            casebook.Change(before: each with { Y = true }, after: each);
            casebook.LearnerFor(settings).RuleFor(0);
        }

        Assert.Equal(
            Taught(settings, cases).CurrentPolicy().Levels,
            casebook.LearnerFor(settings).CurrentPolicy().Levels
        );
    }

    private static Learner Taught(LearnerSettings settings, IEnumerable<DatedCase> cases) =>
        CasebookOf(settings, cases).LearnerFor(settings);

    private static Casebook CasebookOf(LearnerSettings settings, IEnumerable<DatedCase> cases)
    {
        var census = new Census(settings.CalendarOn(Today));
        foreach (var each in cases)
            census.Add(each);

        var casebook = new Casebook(4, census.Calendar);
        casebook.Add(census);
        return casebook;
    }
}
