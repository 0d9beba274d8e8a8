using Cutpoint.Core.Learning;
using Cutpoint.Core.Switching;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Tests;

public class SwitchTests
{
    public static TheoryData<string, int> LearnersAndWorlds =>
        [
            .. from learner in LearnerKind.Names
            from world in Enumerable.Range(0, SwitchWorld.Rescaled.Length)
            select (learner, world),
        ];

    [Theory]
    [MemberData(nameof(LearnersAndWorlds))]
    public void Without_rescoring_the_next_cases_go_better_than_with_the_old_rule_or_from_nothing(
        string learner,
        int world
    )
    {
        var runs = Enumerable
            .Range(100, 20)
            .AsParallel()
            .Select(seed => SwitchWorld.Rescaled[world].Sample(3500, seed))
            .Select(cases => SwitchWorld.Mistakes(learner, cases[..3000], cases[3000..]))
            .ToList();

        Assert.InRange(
            runs.Average(run => run.Converted),
            0,
            Math.Min(runs.Average(run => run.OldRule), runs.Average(run => run.Afresh))
        );
    }

    [Theory]
    [InlineData("threshold")]
    [InlineData("adaptive")]
    public void A_better_a_worse_and_a_shifted_model_are_judged_rightly(string learner)
    {
        foreach (
            var (world, sign) in new[] { (SwitchWorld.Better, 1), (SwitchWorld.Worse, -1), (SwitchWorld.Shifted, 0) }
        )
        {
            var runs = Enumerable
                .Range(100, 60)
                .AsParallel()
                .Select(seed => world.Compare(learner, rows: 5000, seed))
                .ToList();

            Assert.InRange(
                runs.Average(run =>
                    (
                        run.Said.Low > 0 ? 1
                        : run.Said.High < 0 ? -1
                        : 0
                    ) == sign
                        ? 1
                        : 0
                ),
                0.9,
                1
            );
            Assert.InRange(
                runs.Average(run => run.Said.Low <= run.Truth && run.Truth <= run.Said.High ? 1 : 0),
                0.93,
                1
            );
        }
    }

    [Fact]
    public void A_few_cases_with_both_scores_give_a_plain_shift_exactly_even_if_they_were_picked()
    {
        var fit = new ConversionFit(Levels.Default, LearnerSettings.Default, Calendar.Timeless);
        foreach (var each in SwitchWorld.Shifted.Sample(1000, seed: 1))
        {
            fit.Add(
                each.AsCase(isNew: false),
                each.AsCase(isNew: false).B,
                each.Old.B > 0.75 ? each.AsCase(isNew: true).B : null
            );
        }

        Assert.InRange(fit.Result().DistanceTo(new Conversion(Shift: -1, Slope: 1), b: 500_000), 0, 0.002);
    }

    [Fact]
    public void A_lenders_granted_loans_are_not_taken_for_typical_applicants()
    {
        var settings = new LearnerSettings(LearnerKind.Pooled, Utility.Default, FeedbackMode.Selective);
        var fit = new ConversionFit(Levels.Default, settings, Calendar.Timeless);
        var cases = SwitchWorld.Shifted.Sample(2000, seed: 1).ConvertAll(each => each.AsCase(isNew: false));
        cases[..1000].FindAll(each => each.B > 500_000).ForEach(each => fit.Add(each, each.B, newer: null));
        cases[1000..].ForEach(each => fit.Add(each with { Decision = false, Y = null }, older: null, each.B));

        Assert.Equal(Conversion.None, fit.Result());
    }
}
