using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;

namespace Cutpoint.Core.Tests;

public class SampleTests
{
    [Fact]
    public void Cases_share_a_cluster_exactly_if_they_share_a_subject_within_the_period()
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            var subjects = random.Next(2, 400);
            var cases = Enumerable
                .Range(0, random.Next(600))
                .Select(_ => new Case { DecidedAt = Moment.StartOf(random.Next(10)), Subject = random.Next(subjects) });
            var sampled = SampleMaker.Of(cases, Levels.Default, LearnerSettings.Default).Over(new DaySpan(3, 8)).Cases;

            var bySubject = sampled
                .Index()
                .Where(each => each.Item.Case.Subject != 0)
                .GroupBy(each => each.Item.Case.Subject, each => each.Index);
            var byCluster = sampled
                .Index()
                .Where(each => each.Item.Cluster != 0)
                .GroupBy(each => each.Item.Cluster, each => each.Index);

            Assert.Equal(
                bySubject.Where(rows => rows.Count() > 1).Select(rows => string.Join(' ', rows)),
                byCluster.Select(rows => string.Join(' ', rows))
            );
        }
    }

    [Fact]
    public void Planned_meters_share_a_pass_and_none_is_filled_twice()
    {
        var casesRead = 0;
        var cases = Enumerable.Range(0, 100).Select(_ => new Case { B = casesRead++, Y = true });
        var sample = new Sample(cases, Levels.Default, LearnerSettings.Default, Calendar.Timeless);

        sample.Meters.Plan<OutcomeMeter>();
        var survey = sample.Meters.Filled<Survey>();
        var outcomes = sample.Meters.Filled<OutcomeMeter>();

        Assert.Same(survey, sample.Meters.Filled<Survey>());
        Assert.Equal((100, 100L, 100), (casesRead, survey.Ranges[0].Cases, outcomes.ByB().Pooled.Length));
        sample.Meters.Filled<LevelUse>();
        Assert.Equal(200, casesRead);
    }
}
