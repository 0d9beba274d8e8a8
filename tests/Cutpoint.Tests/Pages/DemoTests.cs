using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

public class DemoTests
{
    [Fact]
    public async Task A_visitor_decides_a_case_and_sees_the_rule_learn_from_it()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.ServeAsync("demo");
        await using var tab = await Tab.OpenAsync(service);
        var clinic = new Api(service, "simulated-clinic");

        await tab.SeesAsync("This is a demo.");
        await Eventually.TrueAsync(
            async () => (await clinic.InteractionsAsync()).Count > 1800,
            "the head start is over"
        );
        var report = await clinic.GetAsync($"{clinic.Path}/report");
        Assert.Empty(report["warnings"].AsArray());
        Assert.True((double)report["evidence"]["actions"]["againstModel"]["low"] > 0);

        await tab.FollowAsync("Decide a case yourself");
        await tab.AuditAsync("worklist");
        var link = tab.Page.GetByRole(AriaRole.Link, new() { Name = "Patient 1:" });
        var findings = await link.InnerTextAsync();
        await link.ClickAsync();
        await tab.SeesAsync("How likely is");
        await tab.SeesAsync(findings);
        await tab.AuditAsync("worklist-question");
        await tab.Button("very high").ClickAsync();
        await tab.Page.Locator("[name=deed]").First.ClickAsync();
        await tab.SeesAsync("The decision is recorded");
        await tab.FollowAsync("Back to the worklist");
        await tab.SeesAsync("When the clinician's confidence is “very high”, this outcome");
        await tab.AuditAsync("worklist-learned");

        var version = (int)(await clinic.CaseAsync("worklist-1"))["history"].AsArray()[^1]["policyVersion"];
        var before = (await clinic.ThresholdsAsync($"&version={version - 1}"))[3];
        var after = (await clinic.ThresholdsAsync($"&version={version}"))[3];
        await tab.SeesAsync(after > before ? "raised the threshold" : "lowered the threshold");

        (await clinic.SendAsync("DELETE", $"{clinic.Path}?force=true")).Is(204);
        Assert.Equal(200, (await tab.Page.ReloadAsync()).Status);
        await tab.SeesAsync("Applicant 1:");
        Assert.DoesNotContain("Patient 1:", await tab.Page.InnerTextAsync("main"));
    }
}
