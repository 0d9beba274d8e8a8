using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Processes;

public partial class AlertTests
{
    [Fact]
    public async Task A_warning_that_nobody_asks_for_is_logged_and_is_a_metric_that_the_alert_rules_use()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.ServeAsync();
        var api = await new Api(service, "loans").CreateAsync(new { feedback = "selective", explorationRate = 0 });
        (await api.FeedbackAsync("absent", 1)).Is(404);
        Task SeesAsync(int value) =>
            Eventually.TrueAsync(
                async () =>
                    Regex.IsMatch(
                        (await api.GetAsync("/metrics")).Text,
                        $"cutpoint_warnings.*code=.no_exploration.,deployment=.loans.* {value}\\s"
                    ),
                $"the metric is {value}"
            );

        await SeesAsync(1);
        (await api.PutAsync(new { explorationRate = 0.05 })).Is(200);
        await SeesAsync(0);

        var metrics = (await api.GetAsync("/metrics")).Text;
        var rules = await File.ReadAllTextAsync(
            Path.Combine(Needs.Repository, "deploy", "prometheus", "cutpoint.rules.yml")
        );
        Assert.All(MetricName().Matches(rules), name => Assert.Matches($@"\n{name.Value}[{{ ]", metrics));
        Assert.Single(Regex.Matches(service.Log, "loans has the warning no_exploration"));
    }

    [GeneratedRegex("cutpoint_[a-z_]+")]
    private static partial Regex MetricName();
}
