using System.Net;
using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Processes;

public partial class MountTests
{
    private const string Mount = "/tools/cutpoint";

    [Theory]
    [InlineData("Cutpoint__PathBase", Mount + "/", false)]
    [InlineData("Cutpoint__PathBase", Mount, true)]
    [InlineData("ASPNETCORE_FORWARDEDHEADERS_ENABLED", "true", true)]
    public async Task Under_a_proxys_path_every_address_leads_back_through_the_proxy(
        string setting,
        string value,
        bool proxyTakesPathOff
    )
    {
        using var store = new Store(Engine.Sqlite);
        var key = store.Settings["Cutpoint__AdminKey"] = "an-admin-key-from-the-configuration";
        store.Settings[setting] = value;
        await using var service = await store.ServeAsync();
        var api = new Api(service, Key: key);
        await api.TeachAsync("a/b%", "low", 0.5, 1);
        Task<Reply> ThroughProxyAsync(Api caller, string method, string address, object body = null)
        {
            Assert.StartsWith(Mount + "/", address);
            return caller.SendAsync(
                method,
                proxyTakesPathOff ? address[Mount.Length..] : address,
                body,
                ("X-Forwarded-Prefix", Mount)
            );
        }

        HashSet<string> seen = [Mount + "/"];
        var waiting = new Queue<string>(seen);
        while (waiting.TryDequeue(out var address))
        {
            var page = (await ThroughProxyAsync(api, "GET", address)).Is(200);
            foreach (
                var link in Links()
                    .Matches(address.Contains("/swagger") ? "" : page.Text)
                    .Select(match => (Kind: match.Groups[1].Value, To: WebUtility.HtmlDecode(match.Groups[2].Value)))
            )
            {
                Assert.StartsWith(Mount + "/", link.To);
                if (link.Kind != "action" && seen.Add(link.To))
                    waiting.Enqueue(link.To);
            }
        }

        Assert.Contains($"{Mount}/console/deployments/default/case?id=a%2Fb%25", seen);
        Assert.Equal(
            "a/b%",
            (string)(await ThroughProxyAsync(api, "GET", $"{Mount}{api.Path}/interactions/a%2Fb%25")).Is(200)["id"]
        );
        Assert.Equal(
            Mount,
            (string)(await ThroughProxyAsync(api, "GET", $"{Mount}/openapi/v1.json"))["servers"][0]["url"]
        );
        Assert.Equal(
            $"{Mount}/deployments/ward",
            (await ThroughProxyAsync(api, "PUT", $"{Mount}/deployments/ward", "{}"))
                .Message
                .Headers
                .Location
                .OriginalString
        );
        Assert.Equal(
            $"{Mount}/console/sign-in",
            (await ThroughProxyAsync(new Api(service), "GET", $"{Mount}/")).Message.Headers.Location.OriginalString
        );
    }

    [Fact]
    public async Task The_health_routes_answer_HEAD()
    {
        var api = new Api(await Services.ServiceAsync(Engine.Sqlite));

        Assert.Equal("", (await api.SendAsync("HEAD", "/health/live")).Is(200).Text);
        Assert.Equal("", (await api.SendAsync("HEAD", "/health/ready")).Is(200).Text);
    }

    [GeneratedRegex("""(href|src|action)="([^#"][^"]*)" *""")]
    private static partial Regex Links();
}
