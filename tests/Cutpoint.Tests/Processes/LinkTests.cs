using System.Net.Sockets;

namespace Cutpoint.Tests.Processes;

public class LinkTests
{
    [Fact]
    public async Task A_link_cannot_be_answered_in_a_new_deployment_of_the_same_name()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.ServeAsync();
        var api = await new Api(service, "ward").CreateAsync();
        var link = new Uri(await api.LinkAsync("7", 0.9));
        (await Link.OpenAsync(service, $"{link}")).Is(200);

        // A slow phone: the request begins before the deletion, and its form arrives after it.
        var cancellation = TestContext.Current.CancellationToken;
        using var phone = new TcpClient(link.Host, link.Port);
        await using var sending = new StreamWriter(phone.GetStream()) { AutoFlush = true };
        await sending.WriteAsync(
            $"POST {link.PathAndQuery} HTTP/1.1\r\nHost: {link.Authority}\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 5\r\nExpect: 100-continue\r\n\r\n"
        );
        using var replies = new StreamReader(phone.GetStream());
        Assert.Contains("100 Continue", await replies.ReadLineAsync(cancellation));
        await replies.ReadLineAsync(cancellation);
        (await api.SendAsync("DELETE", api.Path)).Is(204);
        await api.CreateAsync();
        await sending.WriteAsync("h=low");

        Assert.Contains("404", await replies.ReadLineAsync(cancellation));
        Assert.Empty(await api.InteractionsAsync());
    }

    [Fact]
    public async Task Only_a_link_that_is_answered_counts_against_the_limit_of_a_group()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.ServeAsync();
        var api = new Api(service);
        var rows = Enumerable.Range(0, 999).Select(row => $"{row},low,0.5,1,bed {row}\n");
        (await api.UploadAsync("history?groups=bed", "id,h,b,y,bed\n" + string.Concat(rows))).Is(200);
        Task<Reply> LinkAsync(string bed) =>
            api.SendAsync(
                "POST",
                "/case-links",
                new
                {
                    id = bed,
                    b = 0.5,
                    groups = new { bed },
                }
            );

        var (early, late) = ((await LinkAsync("early")).Is(200), (await LinkAsync("late")).Is(200));
        (await Link.PostAsync(service, (string)early["url"], ("h", "low"))).Is(200);

        (await LinkAsync("more")).IsProblem(400, "too_many_groups");
        Assert.Contains("Recommended", (await Link.PostAsync(service, (string)late["url"], ("h", "low"))).Is(200).Text);
        Assert.Equal("early", (string)(await api.CaseAsync("early"))["groups"]["bed"]);
        Assert.Null((await api.CaseAsync("late"))["groups"]);
    }

    [Fact]
    public async Task A_long_link_can_be_answered_behind_the_defaults_of_nginx()
    {
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyAsync("admin");
        await using var service = await store.ServeAsync();
        await using var nginx = new Nginx(NginxSetup.Bare);
        await nginx.StartAsync(store, service);
        var groups = Enumerable.Range(0, 8).ToDictionary(group => $"group {group}", _ => new string('é', 64));
        var api = new Api(service, Key: key);
        var made = await api.SendAsync(
            "POST",
            "/case-links",
            new
            {
                id = "7",
                b = 0.9,
                groups,
            }
        );
        var path = new Uri((string)made.Is(200)["url"]).PathAndQuery;
        Assert.InRange(path.Length, 4200, 6100);

        await using var tab = await Pages.Tab.OpenAsync(nginx, path);
        await tab.Page.Locator("[name=h][value=high]").ClickAsync();
        await tab.Page.Locator("[name=deed][value='1']").ClickAsync(new() { Timeout = 20_000 });

        await tab.SeesAsync("The decision is recorded");
    }
}
