using System.Text;

namespace Cutpoint.Tests.Http;

/// <summary>What a lender's column of cash can hold in place of each loan's net result.</summary>
public class ValueTests
{
    [Theory]
    [InlineData("net", true, null)]
    [InlineData("net", false, null)]
    [InlineData("written off", true, "although acting on them should lose")]
    [InlineData("written off", false, "although acting on them should lose")]
    [InlineData("received", true, "although acting on them should lose")]
    [InlineData("cents", true, "where their stakes say -4,800")]
    public async Task A_wrong_sign_or_unit_is_warned_of(string column, bool withStakes, string message)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        var random = new Random(1);
        var csv = new StringBuilder("h,b,y,gain,loss,cash\n");
        for (var loan = 0; loan < 600; loan++)
        {
            // A loan that defaults late can still have earned something.
            var b = 0.6 + (0.39 * random.NextDouble());
            var y = random.NextDouble() < b ? 1 : 0;
            var net = y == 1 ? random.Next(100, 2000) : random.Next(-10_000, 1000);
            var cash = column switch
            {
                "written off" => Math.Abs(net),
                "received" => 10_000 + net,
                "cents" => 100 * net,
                _ => net,
            };
            csv.AppendLine($"{b:0.0},{b:0.000},{y},1200,4800,{cash}");
        }

        var reply = await api.SendAsync(
            "POST",
            $"{api.Path}/history?value=cash{(withStakes ? "&gain=gain&loss=loss" : "")}",
            new StringContent(csv.ToString())
        );

        var warning = reply
            .Is(200)["warnings"]
            .AsArray()
            .SingleOrDefault(each => (string)each["code"] == "values_unlike_stakes");
        Assert.Equal(message is null, warning is null);
        Assert.Contains(message ?? "", (string)warning?["message"] ?? "");
        Assert.Equal(message is not null, (await api.WarningsAsync()).Contains("values_unlike_stakes"));
    }

    [Theory]
    [InlineData(-4000, false)]
    [InlineData(4000, true)]
    [InlineData(-400_000, true)]
    public async Task So_it_is_in_the_preview_of_a_file_of_outcomes(int cash, bool isWarned)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { horizonDays = 365 });
        string Rows(string cells) => string.Concat(Enumerable.Range(1, 40).Select(loan => $"L{loan},{cells}\n"));
        var open = Rows($"high,0.9,,1200,4800,{DateTime.UtcNow.AddDays(-100):yyyy-MM-dd}");
        (await api.UploadAsync("history?gain=gain&loss=loss", $"id,h,b,y,gain,loss,decided_at\n{open}")).Is(200);

        var preview = await api.UploadAsync("outcomes?value=cash&dry-run=true", $"id,y,cash\n{Rows($"0,{cash}")}");

        Assert.Equal(isWarned, preview.Is(200).Text.Contains("values_unlike_stakes"));
    }
}
