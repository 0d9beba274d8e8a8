using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

public class ModelPageTests
{
    [Fact]
    public async Task From_a_file_of_scores_to_a_switch_that_a_second_person_approves_and_back()
    {
        using var store = new Store(Engine.Sqlite);
        var (first, second) = (await store.KeyAsync("admin"), await store.KeyAsync("admin"));
        await using var service = await store.HostAsync();
        var api = await new Api(service, "ward", first).CreateAsync(new { learner = "pooled", model = "v1" });
        var past = SwitchWorld.Better.Sample(1500, seed: 3);
        var history = past.Select(
            (each, row) =>
                $"c{row},{each.Old.H:0.###},{each.Old.B:0.###},{(each.Old.Y ? 1 : 0)},2025-{1 + (row / 125):00}-01,s{row % 2}\n"
        );
        (await api.UploadAsync("history?groups=site", "id,h,b,y,decided_at,site\n" + string.Concat(history))).Is(200);
        (await api.PutAsync(new { requireApproval = true })).Is(200);
        var scores =
            "case;risk\n"
            + string.Concat(
                past.Skip(100).Select((each, row) => $"c{row + 100};{100 * each.NewB:0.0}\n".Replace('.', ','))
            );
        const string Name = "<marquee>v2 & co";
        Task<Reply> CallAsync() =>
            api.SendAsync(
                "POST",
                "/what-if",
                new
                {
                    deployment = "ward",
                    h = "low",
                    b = 0.5,
                    model = Name,
                }
            );

        await using var tab = await Tab.OpenAsync(service);
        await tab.SignInAsync(first, "/console/deployments/ward");
        await tab.FollowAsync("Model");
        await tab.AuditAsync("model-empty");
        await tab.Field("The model's name").FillAsync(Name);
        await tab.Field("A file of ids and scores").SetInputFilesAsync(store.Write("scores.csv", scores));
        await tab.Button("Upload").ClickAsync();
        await tab.ChooseAsync("The model's confidence", "risk");
        await tab.ChooseAsync("The case's id", "case");
        await tab.Button("Preview").ClickAsync();
        await tab.SeesAsync("the scale “0 to 100”");
        await tab.ChooseAsync("The model's scale", "percent");
        await tab.Button("Preview").ClickAsync();
        await tab.SeesAsync("1,400 rows, 1,400 new scores");
        await tab.AuditAsync("model-preview");
        await tab.Button("Import the file").ClickAsync();
        await tab.SeesAsync("1,400 cases have both scores");
        await tab.Field("Only cases decided from (UTC)").FillAsync("2025-03-01");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("1,250 cases have both scores");
        await tab.SeesAsync("It is clearly better");
        await tab.AuditAsync("model-comparison");

        var stale = await tab.OtherWindowAsync(tab.Page.Url);
        foreach (var window in new[] { tab, stale })
        {
            await window.Field("Reason").FillAsync("Retrained");
            await window.Button("Propose to switch").ClickAsync();
            await window.SeesAsync("takes effect once a second person approves it");
        }
        await stale.SeesAsync("Switched the model");
        (await CallAsync()).IsProblem(409, "wrong_model");

        await using var approver = await Tab.OpenAsync(service, onPhone: true);
        await approver.SignInAsync(second, "/console/deployments/ward/model");
        await approver.SeesAsync("It is clearly better");
        await approver.FollowAsync("Review it");
        await approver.SeesAsync("The model changes");
        await approver.AuditAsync("model-approval");
        await approver.Button("Approve the proposal").ClickAsync();
        await approver.SeesAsync("Compare with another version");
        (await CallAsync()).Is(200);

        await tab.FollowAsync("Evidence");
        await tab.SeesAsync("the 1,400 outcomes whose cases the model in use has really scored");
        await tab.FollowAsync("Log");
        await Expect(tab.Page.GetByText("Imported 1,400 scores")).ToHaveCountAsync(1);
        await tab.FollowAsync("Model");
        await tab.SeesAsync($"The rule in use is for the model “{Name}”");
        await tab.Page.GetByText("Take the last switch back").ClickAsync();
        await tab.Field("Reason for going back").FillAsync("A mistake");
        await tab.Button("Propose to go back").ClickAsync();
        await tab.SeesAsync("The switch to “v1” takes effect");
    }
}
