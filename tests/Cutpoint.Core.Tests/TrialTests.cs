using Cutpoint.Core.Learning;
using Cutpoint.Core.Randomising;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Warnings;

namespace Cutpoint.Core.Tests;

public class TrialTests
{
    public static TheoryData<int> Worlds => [.. Enumerable.Range(0, TrialWorld.All.Length)];

    [Theory]
    [MemberData(nameof(Worlds))]
    public void The_interval_covers_the_true_effect(int world) =>
        Assert.InRange(TrialWorld.All[world].Coverage(week: 20, Enumerable.Range(100, 100)), 0.93, 1);

    [Theory]
    [MemberData(nameof(Worlds))]
    public void A_look_every_week_finds_no_effect_where_there_is_none(int world) =>
        Assert.InRange(TrialWorld.All[world].FalseClaims(weeks: 16, Enumerable.Range(100, 100)), 0, 0.05);

    [Theory]
    [MemberData(nameof(Worlds))]
    public void Acting_is_hardly_ever_said_to_change_an_outcome_that_it_does_not(int world)
    {
        var warned = Enumerable
            .Range(300, 100)
            .AsParallel()
            .Count(seed =>
                TrialWorld
                    .All[world]
                    .Looks(seed, 5, 10, 20)
                    .Exists(look => FeedbackChecks.ChangedByActing(look) is not null)
            );

        Assert.InRange(warned, 0, 5);
    }

    [Fact]
    public void A_fall_in_the_rate_is_covered_and_named()
    {
        // Those who see the advice treat the riskier half, which prevents 60% of its outcomes: 0.6 × 0.4 / 2.
        const double Fall = 0.12;
        var settings = new LearnerSettings(LearnerKind.Pooled, new Utility(0, -1, -3, 0));
        Case Patient(int number, Random random)
        {
            var (isAtRisk, isWithheld) = (number % 2 == 0, random.Next(2) == 0);
            var isTreated = isAtRisk && !isWithheld;
            return new Case
            {
                Decision = isAtRisk,
                IsWithheld = isWithheld,
                Action = isTreated,
                Y = random.NextDouble() < (isAtRisk ? 0.4 : 0.1) * (isTreated ? 0.4 : 1),
                Stretch = Stretch.First.With(0.5),
            };
        }

        var trials = (
            from seed in Enumerable.Range(1, 100)
            let random = new Random(seed)
            let cases = Enumerable.Range(0, 2000).Select(number => Patient(number, random))
            select Trial.Of(SampleMaker.Of(cases, Levels.Default, settings))
        ).ToList();

        Assert.InRange(
            trials.Count(each => each.RateDifference.Low < -Fall && -Fall < each.RateDifference.High),
            95,
            100
        );
        Assert.InRange(trials.Count(each => FeedbackChecks.ChangedByActing(each) is not null), 95, 100);
        Assert.Equal(0.25, trials.Average(each => each.Withheld.Rate.Value), tolerance: 0.005);
    }

    [Fact]
    public void A_real_effect_is_found_at_about_the_size_that_was_foretold()
    {
        var trials = Enumerable
            .Range(100, 41)
            .AsParallel()
            .Select(seed => TrialWorld.All[0].Looks(seed, 20, 104))
            .ToList();
        var said = trials.Select(looks => looks[0].CasesNeeded).OfType<long>().Order().ToList();
        double ClearAt(long cases) =>
            Enumerable
                .Range(200, 40)
                .AsParallel()
                .Average(seed => TrialWorld.All[0].Looks(seed, (int)(cases / 105))[0].Difference.Low > 0 ? 1 : 0);

        Assert.InRange(trials.Average(looks => looks[1].Difference.Low > 0 ? 1 : 0), 0.9, 1);
        Assert.InRange(ClearAt(said[said.Count / 2] / 2), 0, 0.5);
        Assert.InRange(ClearAt(said[said.Count / 2] * 2), 0.5, 1);
    }

    [Fact]
    public void The_interval_covers_the_books_of_a_lender_who_reports_only_granted_loans()
    {
        // Each arm declines 15 of 100 applications: the shown one those that would default, and the other good ones.
        static Case Application(int index, bool isWithheld)
        {
            var isGood = index % 100 >= 15;
            var isGranted = isWithheld ? index % 100 < 85 : isGood;
            return new Case
            {
                Decision = isGood,
                IsWithheld = isWithheld,
                Action = isGranted ? true : null,
                Y = isGranted ? isGood : null,
                Stretch = Stretch.First.With(0.5),
            };
        }
        var cases = Enumerable
            .Range(0, 50_000)
            .SelectMany(index => new[] { Application(index, isWithheld: false), Application(index, isWithheld: true) });
        var settings = new LearnerSettings(LearnerKind.Pooled, new Utility(1, -1, 0, 0), FeedbackMode.Selective);

        var difference = Trial.Of(SampleMaker.Of(cases, Levels.Default, settings)).Difference;

        Assert.InRange(0.85 - 0.55, difference.Low, difference.High);
    }

    [Fact]
    public void The_difference_is_that_of_the_arms_books_even_where_acting_changes_the_outcome()
    {
        // Acting costs 1 and prevents the outcome, which costs 10 if it is missed.
        var settings = new LearnerSettings(LearnerKind.Pooled, new Utility(-1, -1, -10, 0));
        var drawn = new Case { Decision = true, Stretch = Stretch.First.With(0.5) };
        Case[] four =
        [
            drawn with
            {
                Action = true,
                Y = false,
            },
            drawn with
            {
                Action = false,
                Y = false,
            },
            drawn with
            {
                IsWithheld = true,
                Action = false,
                Y = true,
            },
            drawn with
            {
                IsWithheld = true,
                Action = false,
                Y = false,
            },
        ];
        Trial Of(int times) =>
            Trial.Of(SampleMaker.Of(Enumerable.Repeat(four, times).SelectMany(each => each), Levels.Default, settings));

        Assert.Equal((-0.5, -5, 4.5), (Of(100).Shown.Utility, Of(100).Withheld.Utility, Of(100).Difference.Mean));
        Assert.True(Of(100).Difference.Low > 0);
        Assert.True(Of(1).Difference.Low < 0);
    }

    [Fact]
    public void One_who_guesses_is_found_in_a_team_of_thirty() =>
        Assert.InRange(new Team(RareWorlds.At(0.4), Size: 30, Guessers: 1).Found(Enumerable.Range(100, 40)), 0.8, 1);

    [Fact]
    public void A_sound_team_of_thirty_is_left_alone() =>
        Assert.InRange(
            new Team(RareWorlds.At(0.4) with { Spread = 0.6 }, Size: 30).Warned(Enumerable.Range(100, 40)),
            0,
            0.05
        );

    [Fact]
    public void If_everyone_guesses_there_is_one_warning_and_nobody_is_named() =>
        Assert.DoesNotContain(
            "clinician",
            Assert.Single(new Team(RareWorlds.At(0.4), Size: 5, Guessers: 5).Warnings(seed: 1, 200))
        );
}
