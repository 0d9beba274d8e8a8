using System.Globalization;

namespace Cutpoint.Tests.Processes;

public class RestartTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task A_kill_under_load_loses_nothing_that_was_acknowledged(Engine engine)
    {
        using var store = new Store(engine);
        List<Load> loads = [];
        for (var seed = 0; seed < 3; seed++)
        {
            await using var victim = await store.ServeAsync();
            loads.Add(new Load(seed, _ => new Api(victim)));
            await loads[^1].MoreOutcomesAsync(300);
            await victim.KillAsync();
            await loads[^1].StopAsync();
        }

        await using var service = await store.ServeAsync();
        foreach (var load in loads)
            await load.CheckAsync(new Api(service));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task Real_decisions_equal_brute_force_row_by_row_and_survive_a_kill()
    {
        string[] files =
        [
            Needs.DataFile("cards_A.csv"),
            Needs.DataFile("clinical_survival.csv"),
            Needs.DataFile("lending_repayment.csv"),
        ];
        using var store = new Store(Engine.Postgres);
        await using var first = await store.ServeAsync();
        var lending = new
        {
            levels = "G,F,E,D,C,B,A".Split(','),
            utility = new
            {
                truePositive = 1,
                falsePositive = -4,
                falseNegative = 0,
                trueNegative = 0,
            },
        };
        Api[] apis =
        [
            await new Api(first, "cards").CreateAsync(),
            await new Api(first, "clinical").CreateAsync(),
            await new Api(first, "lending").CreateAsync(lending),
        ];

        await Task.WhenAll(
            SendAsync(apis[0], files[0], 2, 2),
            SendAsync(apis[1], files[1], 2, 2),
            SendAsync(apis[2], files[2], 1, 4)
        );
        var before = await Task.WhenAll(apis.Select(api => api.PolicyAsync()));
        await first.KillAsync();
        await using var second = await store.ServeAsync();
        var after = await Task.WhenAll(apis.Select(api => (api with { Service = second }).PolicyAsync()));

        Assert.Equal([2040, 7472, 20_000], before.Select(policy => (int)policy["policyVersion"]));
        Assert.Equal(before.Select(policy => policy.Text), after.Select(policy => policy.Text));
    }

    private static async Task SendAsync(Api api, string file, decimal gain, decimal loss)
    {
        Dictionary<string, BruteForce> levels = [];
        foreach (var (row, cells) in File.ReadLines(file).Skip(1).Select(line => line.Split(',')).Index())
        {
            var numeric = double.TryParse(cells[0], CultureInfo.InvariantCulture, out var h);
            var level = numeric
                ? h switch
                {
                    < 0.25 => "very low",
                    < 0.5 => "low",
                    < 0.75 => "high",
                    _ => "very high",
                }
                : cells[0];
            var b = decimal.Parse(cells[1], NumberStyles.Float, CultureInfo.InvariantCulture);
            var millionths = (int)decimal.Round(b * 1_000_000, MidpointRounding.AwayFromZero);
            levels.TryAdd(level, new BruteForce(gain, loss));
            var threshold = levels[level].Threshold();

            var answer = (await api.DecideAsync($"row-{row}", numeric ? h : level, (double)b)).Is(200);
            (await api.FeedbackAsync($"row-{row}", cells[2] == "1")).Is(200);

            Assert.Equal(
                (row, level, threshold / 1e6, millionths > threshold ? 1 : 0),
                (row, (string)answer["level"], (double)answer["threshold"], (int)answer["decision"])
            );
            levels[level].Add(millionths, cells[2] == "1");
        }
    }
}
