using Cutpoint.Core.Learning;

namespace Cutpoint.Core.Tests;

public class MonotoneLearnerTests
{
    [Fact]
    public void It_equals_the_best_of_all_thresholds_that_never_rise()
    {
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            var levels = random.Next(1, 5);
            var utility = Samples.Utility(random);
            var outcomes = Samples.Outcomes(random, levels, random.Next(11), utility);
            var tables = Tables(levels, utility, outcomes);

            IEnumerable<int[]> Enumerate(int count, int max) =>
                count == 0
                    ?
                    [
                        [],
                    ]
                    : tables[0]
                        .Keys.Where(first => first <= max)
                        .SelectMany(first => Enumerate(count - 1, first).Select(rest => (int[])[first, .. rest]));
            var best = Enumerate(levels, 1_000_000)
                .MaxBy(all =>
                    (
                        all.Index().Sum(each => tables[each.Index][each.Item]),
                        -all.Sum(threshold => Math.Abs(threshold - utility.BreakEven - 0.25)),
                        all.Sum()
                    )
                );

            Assert.True(best.SequenceEqual(Thresholds(levels, utility, outcomes)), $"Seed {seed}");
            Assert.True(best.SequenceEqual(AsStakes(levels, utility, outcomes, random)), $"Seed {seed}");
        }
    }

    [Fact]
    public void On_larger_data_it_earns_what_a_plain_dynamic_programme_does()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var levels = random.Next(2, 12);
            var utility = Samples.Utility(random);

            // Seed 0 is the worst case: two levels that cancel at every b, the wrong way round.
            var outcomes =
                seed == 0
                    ? [.. Enumerable.Range(0, 800).Select(i => new Outcome(i % 2, i / 2 * 2000, i % 2 == 0))]
                    : Samples.Outcomes(random, levels, 600, utility);
            var tables = Tables(levels, seed == 0 ? utility = Utility.Default : utility, outcomes);
            var candidates = tables[0].Keys.OrderDescending().ToList();
            var totals = new decimal[candidates.Count];
            foreach (
                var (table, i) in from table in tables
                from i in Enumerable.Range(0, totals.Length)
                select (table, i)
            )
            {
                totals[i] = Math.Max(totals[i] + table[candidates[i]], i > 0 ? totals[i - 1] : decimal.MinValue);
            }

            var thresholds = Thresholds(levels, utility, outcomes);
            Assert.Equal(thresholds, AsStakes(levels, utility, outcomes, random));
            Assert.Equal(thresholds.OrderDescending(), thresholds);
            Assert.Equal((seed, totals[^1]), (seed, thresholds.Index().Sum(each => tables[each.Index][each.Item])));
        }
    }

    /// <summary>Per level, what each threshold that could matter earns.</summary>
    private static List<Dictionary<int, decimal>> Tables(int levels, Utility utility, List<Outcome> outcomes)
    {
        var candidates = outcomes
            .SelectMany(outcome => new[] { outcome.B - 1, outcome.B })
            .Union([-1, utility.BreakEven, 1_000_000])
            .ToList();
        return
        [
            .. Enumerable
                .Range(0, levels)
                .Select(level =>
                {
                    var plain = new BruteForce(utility.Gain, utility.Loss);
                    outcomes
                        .FindAll(outcome => outcome.Level == level)
                        .ForEach(outcome => plain.Add(outcome.B, outcome.Y));
                    return candidates.ToDictionary(threshold => threshold, plain.Advantage);
                }),
        ];
    }

    private static List<int> Thresholds(int levels, Utility utility, List<Outcome> outcomes) =>
        [
            .. Learner
                .Create(levels, new(LearnerKind.Monotone, utility))
                .Taught(outcomes)
                .CurrentPolicy()
                .Levels.Select(level => level.Rule.Threshold),
        ];

    /// <summary>Of a deployment with other costs, which has been asked about other stakes and has gone on learning.</summary>
    private static List<int> AsStakes(int levels, Utility utility, List<Outcome> outcomes, Random random)
    {
        var learner = Learner.Create(levels, new(LearnerKind.Monotone, Samples.AnyUtility(random))).Taught(outcomes);
        var policy = learner.CurrentPolicy();
        learner.Taught(Samples.Outcomes(random, levels, count: 20, utility));
        for (var asked = 0; asked < 10; asked++)
            policy.RuleFor(random.Next(levels), Samples.AnyUtility(random).Stakes);
        return [.. Enumerable.Range(0, levels).Select(level => policy.RuleFor(level, utility.Stakes).Threshold)];
    }
}
