using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Watching;
using static Cutpoint.Testing.WatchedYear;

namespace Cutpoint.Core.Tests;

/// <summary>A few seeds of each case; the benchmark measures the rates.</summary>
public class WatchingTests
{
    private static readonly LearnerSettings Pooled = new(LearnerKind.Pooled, Utility.Default);

    [Fact]
    public void Rounded_sums_put_every_b_where_the_inputs_round_it_to()
    {
        var all = Enumerable.Range(0, Millionths.One + 1).ToList();
        var sums = new RoundedSums<int>();

        all.ForEach(b => sums[b]++);

        Assert.Equal(all.CountBy(Inputs.Rounded).Select(each => (each.Key, each.Value)), sums.Cells);
    }

    [Fact]
    public void A_steady_deployment_is_left_in_peace_for_a_year() =>
        Assert.All(Years(4), year =>
            Assert.False(year.Sees(seen => (object)seen.Drift ?? seen.InputsWarning, 365, _ => Cases()))
        );

    [Fact]
    public void Another_mix_of_cases_shifts_the_inputs_and_is_no_drift() => Assert.All(Years(4), year =>
        {
            Assert.False(year.After(150, Cases(centre: 1.5)).Sees(seen => seen.Drift, 100, _ => Cases(centre: 0)));
            Assert.Matches(
                @"the spread of b has moved \(its mean from 7\d% to [45]\d%\), with a population stability index of [01]\.\d\d",
                year.InputsWarning
            );
        });

    [Theory]
    [InlineData(-1, 0.8, "outcomes of 1 are rarer")]
    [InlineData(1, 0.8, "outcomes of 1 are more common")]
    [InlineData(0, -0.8, "people's confidence counts for less")]
    public void A_change_is_found_within_500_outcomes_with_its_date_and_direction(
        double shift,
        double trend,
        string direction
    ) => Assert.All(Years(5), year =>
        {
            var drift = year.After(200, Cases()).After(50, Cases(0, shift, trend)).Drift;

            Assert.InRange(drift.Since, DateOf(175), DateOf(225));
            Assert.Contains(direction, drift.ToFinding(year.Policy, Pooled, isPinned: false).Message);
            Assert.Null(year.InputsWarning);
        });

    [Fact]
    public void The_cost_of_a_pinned_rule_is_about_what_it_really_loses()
    {
        var changed = Cases(shift: -1.5);
        Assert.All(Years(5), year =>
        {
            var pinned = year.After(300, Cases()).Policy;
            var random = new SeededRandom(1);
            double Lost(PastCase made) =>
                pinned.Levels[made.Level].Rule.Accepts(made.B) == made.P > 0.5 ? 0 : Math.Abs((4 * made.P) - 2);

            var truth = Enumerable.Range(0, 20_000).Average(_ => Lost(changed(random)));

            Assert.InRange(year.After(150, changed).Drift.CostOf(pinned, Utility.Default), 0.65 * truth, 1.35 * truth);
        });
    }

    [Fact]
    public void Early_bad_news_of_young_cases_is_no_drift() =>
        Assert.False(
            new WatchedYear(Pooled with { Horizon = new(90) }, 20, seed: 1).Sees(seen => seen.Drift, 300, _ => Cases())
        );

    [Theory]
    [InlineData(-1, "as when a feed sends 1 − b")]
    [InlineData(0, "b is stuck: the last 300 cases all had 0.5.")]
    public void A_broken_feed_shows_within_300_cases_even_where_the_spread_of_b_is_its_own_mirror(
        int factor,
        string message
    ) => Assert.All(Years(5), year =>
        {
            var usual = Cases();
            year.After(200, usual)
                .After(30, random =>
                    usual(random) is var made ? made with { B = 500_000 + (factor * (made.B - 500_000)) } : default
                );

            Assert.Contains(message, year.InputsWarning);
        });

    [Fact]
    public void A_rule_that_stops_acting_shows_as_a_jump_in_the_share()
    {
        var year = new WatchedYear(new(LearnerKind.Adaptive, Utility.Default), 10, seed: 1)
            .After(100, Cases())
            .After(35, Cases(shift: -4));

        Assert.Matches(
            @"^The share of decisions to act has jumped from [45]\d% to \d% in the last 200 cases.$",
            year.InputsWarning
        );
    }

    private static IEnumerable<WatchedYear> Years(int count) =>
        Enumerable.Range(0, count).Select(seed => new WatchedYear(Pooled, casesPerDay: 10, seed));
}
