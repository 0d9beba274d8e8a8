namespace Cutpoint.Tests.Support;

/// <summary>An ordinary export that is easily misread, and what must come of it wherever it is sent.</summary>
/// <param name="Options">As in a query, but not escaped.</param>
/// <param name="Says">Part of what the user is told.</param>
/// <param name="Stored">Each case's b and outcome afterwards, in the order of the ids.</param>
public sealed record Export(string Text, string Options, string Says, string Stored)
{
    private const string March = "id,h,b,y\n501,high,0.8,1\n502,low,0.3,\n";
    private const string Book = "id,h,b,y\n1,high,0.8,Repaid\n2,low,0.7,Current\n3,low,0.3,Written off\n";
    private const string OneTwo = "id,h,b,y\n1,high,0.8,1\n2,low,0.3,2\n";
    private const string Floats = "id,h,b,y\n501.0,high,0.8,1.0\n502.0,low,0.3,0.0\n";
    private const string OfR =
        "early,late,first,second,week,month,remark\n1,0.6,0.3,0.7,0.2,1,0,\n2,0.6,0.9,0.7,0.8,1,1,\n";
    private const string Points = "id,h,b,y\n1,low,588,0\n";

    public static Dictionary<string, Export> All { get; } =
        new()
        {
            ["a dot"] = new("id,h,b,y\n1,high,.8,1\n2,low,.3,.\n", "positive=1", "1 pending", "0.8:1 0.3:"),
            ["open loans"] = new(
                "h,b,y\nhigh,0.8,Repaid\nlow,0.7,Current\n",
                "positive=Repaid",
                "negative or pending",
                ""
            ),
            ["three statuses"] = new(
                Book,
                "positive=Repaid&negative=Written off&pending=Current",
                "As pending: 'Current' (1)",
                "0.8:1 0.7: 0.3:0"
            ),
            ["1 and 2"] = new(OneTwo, "skip-invalid=true", "which mean 0", ""),
            ["1 and 2, explained"] = new(OneTwo, "positive=1&negative=2", "'2' (1). As pending", "0.8:1 0.3:0"),
            ["ratings"] = new("h,b,y\n1,0.3,0\n1,0.2,0\n4,0.8,1\n", "skip-invalid=true", "List the levels", ""),
            ["reversed"] = new(
                "h,b,y\n" + string.Concat(Enumerable.Range(1, 99).Select(b => $"low,{b / 100.0},{(b < 50 ? 1 : 0)}\n")),
                "",
                "get rarer as the model's confidence rises",
                null
            ),
            ["float ids"] = new(Floats, "", "'501.0' looks like the stored case '501'", "0.8:1 0.3:") { After = March },
            ["float ids, explained"] = new(Floats, "same-ids=true", "1 already there", "0.8:1 0.3:0") { After = March },
            ["row names"] = new(OfR, "h=late&b=second&y=month", "row names", ""),
            ["row names, explained"] = new(OfR, "h=late&b=second&y=month&row-names=true", "has no ids", "0.2:0 0.8:1"),
            ["points"] = new(Points, "", "scorecard points", ""),
            ["points, explained"] = new(Points, "points=600,50,20", "1 outcome learned", "0.970578:0"),
            ["only defaults"] = new(
                "id,y\n502,Written off\n",
                "positive=Repaid&negative=Written off",
                ": nothing. As",
                "0.8:1 0.3:0"
            )
            {
                After = March,
                Route = "outcomes",
            },
        };

    /// <summary>A history that is imported first.</summary>
    public string After { get; init; }

    public string Route { get; init; } = "history";

    public IEnumerable<(string Name, string Value)> Given =>
        Options
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => (option.Split('=')[0], option.Split('=')[1]));

    public async Task<Api> PrepareAsync(Listener service)
    {
        var api = await new Api(service, $"d{Guid.NewGuid():N}").CreateAsync();
        if (After is not null)
            (await api.UploadAsync("history", After)).Is(200);
        return api;
    }

    public async Task CheckAsync(Api api, string told)
    {
        Assert.Contains(Says, told);
        if (Stored is null)
            Assert.Equal("rate_falls_with_b", (string)(await api.PolicyAsync())["warnings"][0]["code"]);
        else
            Assert.Equal(Stored, await api.StoredAsync());
    }
}
