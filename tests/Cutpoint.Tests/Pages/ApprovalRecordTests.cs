using System.Net;

namespace Cutpoint.Tests.Pages;

public class ApprovalRecordTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task The_report_says_what_an_approval_does_not_cover(Engine engine)
    {
        using var store = new Store(engine);
        var key = await store.KeyByCommandAsync("admin", "--label", "Lead");
        await using var service = await store.HostAsync();
        var lead = await new Api(service, "ward", key).CreateAsync(new { requireApproval = true });
        var second = lead with { Key = await KeyMadeByAsync(lead) };
        async Task AgreeAsync(object change)
        {
            var proposal = (await lead.SendAsync("PUT", $"{lead.Path}/proposal", change)).Is(200)["proposal"]["id"];
            (await second.SendAsync("POST", $"{lead.Path}/proposal/approval", new { proposal })).Is(200);
        }

        await lead.TeachAsync("1", "low", 0.5, 1);
        await AgreeAsync(new { version = 1, reason = "It learned" });
        await lead.PutAsync(new { model = "Risk v9" });
        await AgreeAsync(new { endApproval = true, reason = "A holiday" });
        await lead.PutAsync(new { requireApproval = true });

        var report = WebUtility.HtmlDecode((await lead.GetAsync($"{lead.Path}/report?format=html")).Is(200).Text);
        Assert.Contains("Risk v9 (entered after the rule was approved, when none was given)", report);
        Assert.Matches(@"Approval was switched off by Second \(key:.*, and on again by Lead \(key:", report);
        Assert.Contains("The approver's key was made with the proposer's", report);
    }

    [Fact]
    public async Task A_proposal_to_end_approval_shows_the_words_that_wait_and_the_audit_trail_shows_names()
    {
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyByCommandAsync("admin", "--label", "Lead");
        await using var service = await store.HostAsync();
        var lead = await new Api(service, "ward", key).CreateAsync(new { requireApproval = true });
        (await lead.PutAsync(new { words = new { decision1 = "discharge" } })).Is(200);
        (await lead.SendAsync("PUT", $"{lead.Path}/proposal", new { endApproval = true, reason = "Slow" })).Is(200);
        await using var tab = await Tab.OpenAsync(service);

        await tab.SignInAsync(await KeyMadeByAsync(lead), "/console/deployments/ward/rule");
        await tab.SeesAsync("The words change. A case above the threshold would get “discharge”");
        await tab.Page.GotoAsync("/console/audit");
        await tab.SeesAsync("by Lead (key:");
    }

    [Fact]
    public async Task A_copy_of_the_cookie_is_of_no_use_after_signing_out()
    {
        using var store = new Store(Engine.Postgres);
        var key = await store.KeyByCommandAsync("admin");
        await using var service = await store.HostAsync();
        await using var replica = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        await tab.SignInAsync(key, "/");
        var cookie = (await tab.Page.Context.CookiesAsync()).Single(each => each.Name == "cutpoint-key").Value;
        Task<Reply> UseCopyAsync(string value) =>
            new Api(replica).SendAsync("GET", "/console/keys", null, ("Cookie", $"cutpoint-key={value}"));
        (await UseCopyAsync(cookie)).Is(200);

        await tab.Button("Sign out").ClickAsync();
        await tab.Field("Your key").WaitForAsync();

        (await UseCopyAsync(cookie)).Is(303);
        (await UseCopyAsync($"{cookie}%3D")).Is(303);
        await tab.SignInAsync(key, "/console/keys");
        await tab.SeesAsync("Make a key");
    }

    private static async Task<string> KeyMadeByAsync(Api maker) =>
        (string)(await maker.SendAsync("POST", "/keys", new { role = "admin", label = "Second" })).Is(201)["key"];
}
