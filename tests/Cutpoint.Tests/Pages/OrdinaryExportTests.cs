using System.Text.Json;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Files;

namespace Cutpoint.Tests.Pages;

/// <summary>Each export gives the same over HTTP, from the command and in the console.</summary>
public class OrdinaryExportTests
{
    [Fact]
    public async Task Over_http()
    {
        foreach (var export in Export.All.Values)
        {
            var api = await export.PrepareAsync(await Services.ServiceAsync(Engine.Postgres));

            var reply = await api.UploadAsync($"{export.Route}?{export.Options}", export.Text);

            var result = reply.Status == 200 ? reply.Json.Deserialize<FileResult>(JsonSerializerOptions.Web) : null;
            var told = result is null
                ? (string)reply["detail"]
                : string.Join(
                    ' ',
                    [
                        result.Counts.Sentence(),
                        OutcomeValue.Sentence(result.OutcomeValues),
                        .. result.Notes,
                        .. result.Warnings,
                    ]
                );
            await export.CheckAsync(api, told);
        }
    }

    [Fact]
    public async Task From_the_command()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        foreach (var export in Export.All.Values.Where(export => export.Route == "history"))
        {
            var api = await export.PrepareAsync(service);
            var options = export.Given.SelectMany(option => new[] { $"--{option.Name}", option.Value });

            var run = await store.RunAsync([
                "import",
                store.Write("export.csv", export.Text),
                "--deployment",
                api.Name,
                .. options,
            ]);

            Assert.Equal(run.Output == "" ? 2 : 0, run.ExitCode);
            await Eventually.TrueAsync(
                async () => run.ExitCode == 2 || await api.OutcomesAsync() > 0,
                "the service has the import"
            );
            await export.CheckAsync(api, run.Output + run.Error);
        }
    }

    [Fact]
    public async Task In_the_console_with_a_preview_and_a_way_back()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        Api api = null;
        foreach (var export in Export.All.Values)
        {
            api = await export.PrepareAsync(service);
            var before = await api.StoredAsync();
            await tab.Page.GotoAsync($"/console{api.Path}/files");
            await tab.Field(export.Route == "history" ? "Past cases" : "Outcomes of cases that are here already")
                .CheckAsync();
            await tab.Field("The file").SetInputFilesAsync(store.Write("<marquee>.csv", export.Text));
            await tab.Button("Upload").ClickAsync();
            foreach (var (name, value) in export.Given)
                await ChooseAsync(tab, name, value);

            await tab.Button("Preview").ClickAsync();
            await tab.SeesAsync(export.Says);

            Assert.Equal(before, await api.StoredAsync());
            if (export.Route == "outcomes" || export.Options.StartsWith("points", StringComparison.Ordinal))
                await tab.AuditAsync($"file-preview-{export.Route}");
            if (export.Stored != before)
            {
                await tab.Button("Import the file").ClickAsync();
                await tab.SeesAsync("Imported:");
            }

            await export.CheckAsync(api, await tab.Page.InnerTextAsync("main"));
        }

        await tab.FollowAsync("Back to the files");
        await tab.SeesAsync("<marquee>.csv");
        await tab.Page.GetByText("Undo this import").First.ClickAsync();
        await tab.AuditAsync("files");
        await tab.Button("Undo version 2").ClickAsync();
        await tab.SeesAsync("1 outcome of other cases taken back");
        Assert.Equal("0.8:1 0.3:", await api.StoredAsync());
    }

    private static Task ChooseAsync(Tab tab, string option, string value) =>
        option switch
        {
            "h" => tab.ChooseAsync("The person's confidence", value),
            "b" => tab.ChooseAsync("The model's confidence", value),
            "y" => tab.ChooseAsync("The outcome", value),
            "positive" => tab.Field("Values that mean “yes”").FillAsync(value),
            "negative" => tab.Field("Values that mean “no”").FillAsync(value),
            "pending" => tab.Field("Values that mean not known yet").FillAsync(value),
            "row-names" => tab.ChooseAsync("Row names", "1"),
            "same-ids" => tab.ChooseAsync("If cases look like stored ones", "same"),
            "points" => ChoosePointsAsync(tab, value),
            _ => tab.Field("Leave out rows that cannot be read").CheckAsync(),
        };

    private static async Task ChoosePointsAsync(Tab tab, string scorecard)
    {
        await tab.ChooseAsync("The model's scale", "points");
        await tab.Field("The scorecard").FillAsync(scorecard);
    }
}
