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

    /// <summary>
    /// A level learns only from its own rows, so the levels go side by side, each in the order of the file.
    /// </summary>
    private static Task SendAsync(Api api, string file, decimal gain, decimal loss)
    {
        var levels = File.ReadLines(file).Skip(1).Select(RealCase.Of).GroupBy(row => row.Level);
        return Task.WhenAll(levels.Select(rows => SendAsync(api, rows, new BruteForce(gain, loss))));
    }

    private static async Task SendAsync(Api api, IEnumerable<RealCase> rows, BruteForce expected)
    {
        foreach (var row in rows)
        {
            var millionths = (int)decimal.Round(row.B * 1_000_000, MidpointRounding.AwayFromZero);
            var threshold = expected.Threshold();

            var answer = (await api.DecideAsync(row.Id, row.H, (double)row.B)).Is(200);
            (await api.FeedbackAsync(row.Id, row.Y)).Is(200);

            Assert.Equal(
                (row.Id, row.Level, threshold / 1e6, millionths > threshold ? 1 : 0),
                (row.Id, (string)answer["level"], (double)answer["threshold"], (int)answer["decision"])
            );
            expected.Add(millionths, row.Y);
        }
    }

    private sealed record RealCase(string Id, object H, string Level, decimal B, bool Y)
    {
        public static RealCase Of(string line, int number)
        {
            var cells = line.Split(',');
            var numeric = double.TryParse(cells[0], CultureInfo.InvariantCulture, out var h);
            var level = h switch
            {
                _ when !numeric => cells[0],
                < 0.25 => "very low",
                < 0.5 => "low",
                < 0.75 => "high",
                _ => "very high",
            };
            var b = decimal.Parse(cells[1], NumberStyles.Float, CultureInfo.InvariantCulture);
            return new RealCase($"row-{number}", numeric ? h : level, level, b, Y: cells[2] == "1");
        }
    }
}
