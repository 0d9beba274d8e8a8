using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;
using Cutpoint.Core.Warnings;

namespace Cutpoint.Core.Tests;

public class AlignmentTests
{
    [Theory]
    [InlineData(4, 13, 2000, false)]
    [InlineData(4, 1000, 300, false)]
    [InlineData(4, 13, 2000, true)]
    [InlineData(2, 1000, 2000, true)]
    [InlineData(12, 30, 5000, true)]
    public void At_most_one_aligned_file_in_twenty_gets_a_warning(int levels, int values, int rows, bool flat)
    {
        // A flat rate is the hardest aligned case: every comparison is a tie that noise can tip.
        var warned = Enumerable
            .Range(0, 400)
            .Count(seed =>
            {
                var random = new Random(seed);
                var rate = 0.05 + (0.9 * random.NextDouble());
                var cases = new Simulation
                {
                    LevelCount = levels,
                    BValues = values,
                    Seed = seed,
                }
                    .Cases()
                    .Take(rows);
                return WarningsFor(
                        levels,
                        flat ? cases.Select(past => past with { Y = random.NextDouble() < rate }) : cases
                    ).Count > 0;
            });

        Assert.InRange(warned, 0, 20);
    }

    [Fact]
    public void A_level_whose_rate_falls_is_named_and_casts_no_doubt_on_the_others()
    {
        var cases = Aligned.Select(past => past.Level == 2 ? past with { B = Millionths.One - past.B } : past);

        var fall = Assert.Single(WarningsFor(4, cases), warning => warning.Code == "rate_falls_with_b");

        Assert.Equal(("L2", false), (fall.Level, Catalogue.IsDoubt(fall)));
    }

    [Fact]
    public void A_reversed_score_is_one_doubt_and_not_a_warning_for_each_level()
    {
        var cases = Aligned.Select(past => past with { B = Millionths.One - past.B });

        var fall = Assert.Single(WarningsFor(4, cases), warning => warning.Code == "rate_falls_with_b");

        Assert.True(Catalogue.IsDoubt(fall));
    }

    [Fact]
    public void A_dip_in_a_rising_level_is_named() =>
        Assert.Contains(
            WarningsFor(
                4,
                Aligned.Select(past =>
                    past is { Level: 2, B: > 700_000 and < 800_000 } ? past with { Y = false } : past
                )
            ),
            warning => warning is { Code: "rate_dips_with_b", Level: "L2" }
        );

    [Fact]
    public void Levels_in_reverse_order_are_named() =>
        Assert.Equal(
            "levels_reversed",
            Assert.Single(WarningsFor(4, Aligned.Select(past => past with { Level = (byte)(3 - past.Level) }))).Code
        );

    [Fact]
    public void One_level_out_of_place_is_named() =>
        Assert.Contains(
            WarningsFor(
                4,
                Aligned.Select(past => past.Level < 2 ? past with { Level = (byte)(1 - past.Level) } : past)
            ),
            warning => warning is { Code: "levels_out_of_order", Level: "L1" }
        );

    private static IEnumerable<PastCase> Aligned => new Simulation().Cases().Take(4000);

    private static IReadOnlyList<Finding> WarningsFor(int levels, IEnumerable<PastCase> cases) =>
        Alignment.Of(Samples.Dataset(levels, cases).Summarise(), Utility.Default).Warnings;
}
