using static Microsoft.Playwright.Assertions;

namespace Cutpoint.Tests.Pages;

public class HospitalPageTests
{
    [Fact]
    public async Task From_a_card_to_an_event_by_patient_its_outcome_in_cases_and_an_erasure()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = await new Api(service, "sepsis").CreateAsync(new { horizonDays = 30, fitLevels = true });
        Task<Reply> CallAsync(decimal score) =>
            api.SendAsync("POST", "/cds-services/sepsis", RecordSystem.Call(RecordSystem.Risk(score)).ToJsonString());
        await using var tab = await Tab.OpenAsync(service, "/console/deployments/sepsis/settings");

        await tab.FollowAsync("Cards in a record system");
        await tab.Field("The model's code").FillAsync(RecordSystem.ModelCode);
        await Expect(tab.Page.Locator("input[name=percent]:checked")).ToHaveCountAsync(0);
        await tab.Field("80%: scores run from 0 to 1").CheckAsync();
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync("No call has gone without a card");
        (await CallAsync(12)).Is(400);
        await tab.Page.ReloadAsync();
        await tab.SeesAsync("they seem to be percentages");
        await tab.AuditAsync("hospital-cards");
        await tab.Field("0.8%: scores run from 0 to 100, as FHIR specifies").CheckAsync();
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync("No call has gone without a card");

        await using (
            var phone = await Tab.OpenAsync(
                service,
                (string)(await CallAsync(12))["cards"][0]["links"][0]["url"],
                onPhone: true
            )
        )
        {
            await phone.Field("Your confidence, in %").FillAsync("37");
            await phone.Page.Keyboard.PressAsync("Enter");
            await phone.SeesAsync("when your confidence is");
        }

        await tab.FollowAsync("Cases");
        await tab.Page.Locator("tbody a").ClickAsync();
        await tab.Field("Last seen without an outcome (UTC)").FillAsync($"{DateTime.UtcNow:yyyy-MM-dd}");
        await tab.Button("Record the last contact").ClickAsync();
        await tab.Button("It is not lost after all").ClickAsync();
        await tab.SeesAsync("Outcome: pending");

        await tab.FollowAsync("Files");
        var events =
            $"subject,y,outcome_at\n{RecordSystem.PatientId},1,{DateTime.UtcNow:yyyy-MM-dd}\nstranger,1,2026-01-01\n";
        await tab.Field("The file").SetInputFilesAsync(store.Write("deaths.csv", events));
        await tab.Button("Upload").ClickAsync();
        await tab.Button("Preview").ClickAsync();
        await tab.SeesAsync("no case has the subject 'stranger'");
        await tab.Button("Import the file").ClickAsync();
        await tab.SeesAsync("1 outcome learned");

        await tab.FollowAsync("Cases");
        await tab.Field("Subject").FillAsync($"Patient/{RecordSystem.PatientId}");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("1 case matches");
        await Expect(tab.Page.Locator("tbody tr"))
            .ToContainTextAsync(new System.Text.RegularExpressions.Regex(@"37%\s*12%[\s\S]*yes"));
        await tab.Page.GetByText("Erase this subject").ClickAsync();
        await tab.AuditAsync("hospital-cases");
        await tab.Field("Why it is erased").FillAsync("Asked to be forgotten");
        await tab.Button("Erase for good").ClickAsync();
        await tab.SeesAsync("Erased 1 case of sepsis");

        var left = Assert.Single(await api.InteractionsAsync());
        Assert.Equal((true, 1, null), ((bool)left["erased"], (int)left["y"], left["subject"]));
    }
}
