using System.Diagnostics;
using System.Globalization;

namespace Cutpoint.Tests.Files;

/// <summary>The figures of cohorts, where the truth is known. The benchmark has more runs.</summary>
public class CohortFigureTests
{
    [Theory]
    [InlineData(0.67, true, 0.6)]
    [InlineData(0.77, false, -0.6)]
    public void Adaptive_finds_the_threshold_although_most_are_lost_and_the_model_is_off(
        double leaving,
        bool early,
        double shift
    )
    {
        var registry = new Registry(leaving, early) { Shift = shift };
        var found = Enumerable.Range(1, 5).Select(seed => RegistryTrials.ThresholdOf(registry.Sample(8000, seed)));

        Assert.InRange(found.Average(threshold => Math.Abs(threshold - registry.BestThreshold)), 0, 0.03);
    }

    [Theory]
    [InlineData(0.67, 1, 500)]
    [InlineData(0, 20, 100)]
    public void Intervals_cover_and_a_sound_model_is_seldom_replaced(double leaving, int maxRows, int patients)
    {
        var (covered, chosen) = RegistryTrials.Run(
            new Registry(leaving, MaxRows: maxRows),
            patients,
            files: 1000,
            "pooled"
        );

        Assert.All(covered, figure => Assert.InRange(figure.Value, 0.93, 1));
        Assert.InRange(chosen, 0, 0.05);
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0.8, false)]
    public async Task The_rate_and_its_variance_are_those_of_the_survival_package_of_R(double leaving, bool early)
    {
        using var store = new Store(Engine.Sqlite);
        var registry = new Registry(leaving, early);
        var rows = registry.Sample(700, seed: 7);
        const string Script = """
            d <- read.csv(commandArgs(TRUE)[1])
            days <- as.numeric(as.Date(d$outcome_at) - as.Date(d$decided_at))
            fit <- summary(survival::survfit(survival::Surv(days, d$y) ~ 1), times = 365)
            cat(sprintf("%.12f", c(1 - fit$surv, fit$std.err)))
            """;
        var run = await Command.RunAsync(
            new ProcessStartInfo(
                Needs.Program("Rscript"),
                [store.Write("fit.R", Script), store.Write("cases.csv", Registry.Csv(rows))]
            )
        );
        var ofR = Array.ConvertAll(run.Succeeded().Output.Split(' '), text =>
            double.Parse(text, CultureInfo.InvariantCulture)
        );

        var shown = RegistryTrials.Backtest(registry, patients: 700, seed: 7, "pooled").FollowUp.Rate;

        var expected = Core.Diagnostics.Estimate.OfRate(ofR[0], count: ofR[0] * (1 - ofR[0]) / (ofR[1] * ofR[1]));
        Assert.Equal(ofR[0], shown.Mean, 1e-9);
        Assert.Equal(expected.Low, shown.Low, 1e-9);
    }

    [Theory]
    [InlineData("event=1", "An event needs a horizon")]
    [InlineData("event=2&horizon-days=30", "The event cannot be 2")]
    [InlineData("as-of=01/02/2024", "as-of cannot be")]
    [InlineData("time-zone=Mars/Olympus", "There is no time zone")]
    [InlineData("date-format=dd/mm/yyyy", "MM is the month")]
    [InlineData("date-format=yyyyMM", "does not fit the pattern")]
    [InlineData("subject=patient", "has no column 'patient'")]
    public async Task A_wrong_option_is_named(string options, string says) =>
        Assert.Contains(says, await Reading.RefusalAsync("h,b,y,decided_at\nlow,0.3,1,5 of May\n", options));

    [Fact]
    public async Task Nothing_is_known_after_the_day_of_the_export()
    {
        const string Text =
            "h,b,y,decided_at,outcome_at\nlow,0.3,1,2024-01-01,2024-01-20\nlow,0.3,1,2024-01-01,2024-01-21\n";

        Assert.Equal("1?", (await Reading.OfAsync(Text, "as-of=2024-01-20")).Outcomes);
        Assert.Equal("10", (await Reading.OfAsync(Text, "as-of=2024-01-20&event=1&horizon-days=19")).Outcomes);
    }

    [Fact]
    public async Task Dates_with_the_day_first_and_two_digits_for_the_year_are_read_without_a_question()
    {
        var read = await Reading.OfAsync(
            "h,b,y,decided_at\nlow,0.3,1,13-03-24\nlow,0.3,1,20-04-24\n",
            "horizon-days=30"
        );

        Assert.Equal(new DateTime(2024, 3, 13), Platform.Storage.Timestamp.ToUtc(read.Rows[0].Case.DecidedAt));
    }
}
