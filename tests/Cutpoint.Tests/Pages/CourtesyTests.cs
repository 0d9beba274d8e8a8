namespace Cutpoint.Tests.Pages;

public class CourtesyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Signing_in_returns_to_the_page_that_was_asked_for_and_to_no_other_site(bool byIssuer)
    {
        const string Asked = "/cutpoint/console/deployments/default/interactions?status=lost";
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyAsync("admin");
        await using var issuer = new MockProvider { Person = ("""{"roles":["admin"]}""", null) };
        await using var service = await store.HostAsync([.. issuer.SettingsForPeople, "--Cutpoint:PathBase=/cutpoint"]);
        await using var tab = await Tab.OpenAsync(service, Asked, issuer.Url);
        async Task<string> SignInAsync()
        {
            await tab.Field("Your key").FillAsync(key);
            await (byIssuer ? tab.FollowAsync("Sign in as yourself") : tab.Button("Sign in").ClickAsync());
            await tab.Button("Sign out").WaitForAsync();
            var reached = tab.Page.Url;
            await tab.Button("Sign out").ClickAsync();
            await tab.Field("Your key").WaitForAsync();
            return reached;
        }

        Assert.Equal(service.Url + Asked, await SignInAsync());
        foreach (var next in new[] { "//localhost:1/console/", "/console/../../elsewhere" })
        {
            await tab.Page.GotoAsync($"/cutpoint/console/sign-in?next={Uri.EscapeDataString(next)}");
            Assert.Equal($"{service.Url}/cutpoint/", await SignInAsync());
        }
    }

    [Fact]
    public async Task A_key_for_no_deployment_and_the_last_admins_revocation_wait_for_a_tick()
    {
        using var store = new Store(Engine.Sqlite);
        var key = await store.KeyAsync("admin");
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        var api = new Api(service, Key: key);
        await tab.SignInAsync(key, "/console/keys");

        await tab.Field("Whose it is").FillAsync("front end");
        await tab.Field("Admin: does everything").CheckAsync();
        await tab.Field("Only for the deployment").FillAsync("sepis");
        await tab.Button("Make the key").ClickAsync();
        await tab.SeesAsync("There is no deployment 'sepis'");
        Assert.Single((await api.GetAsync("/keys"))["items"].AsArray());
        await tab.Field("Make it all the same").CheckAsync();
        await tab.Button("Make the key").ClickAsync();
        await tab.SeesAsync("Copy the key now");

        await tab.Page.GetByText("Revoke", new() { Exact = true }).First.ClickAsync();
        await tab.Button("Revoke").ClickAsync();
        await tab.SeesAsync("This is the last admin key");
        await tab.AuditAsync("keys-last-admin");
        (await api.GetAsync("/keys")).Is(200);
        await tab.Field("Revoke it all the same").CheckAsync();
        await tab.Button("Revoke").ClickAsync();
        await Eventually.TrueAsync(async () => (await api.GetAsync("/keys")).Status == 401, "the key is revoked");

        var made = await store.RunAsync("keys", "create", "--role", "client", "--deployment", "sepis");
        Assert.Contains("Warning: There is no deployment 'sepis'", made.Succeeded().Error);
    }

    [Fact]
    public async Task An_undo_can_be_reloaded_and_its_address_opened_again()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);
        (await api.UploadAsync("history", "id,h,b,y\na,low,0.1,1\n")).Is(200);
        await using var tab = await Tab.OpenAsync(api.Service, $"/console{api.Path}/files");

        await tab.Page.GetByText("Undo this import").ClickAsync();
        await tab.Button("Undo version 1").ClickAsync();
        await tab.SeesAsync("1 case removed");

        var reloaded = await tab.Page.ReloadAsync();
        Assert.Equal((200, "GET"), (reloaded.Status, reloaded.Request.Method));
        Assert.Equal(200, (await tab.Page.GotoAsync($"/console{api.Path}/files/undo")).Status);
        await tab.SeesAsync("Undone by version 2");
    }

    [Fact]
    public async Task A_kept_backtest_has_the_date_of_its_deployment()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        var api = new Api(service, "kept");
        var (backtest, _) = await api.BacktestAsync(new Study(1).Sound(), "");
        (await api.SendAsync("POST", $"{backtest}/deployment", new { name = api.Name })).Is(200);

        var settings = (await api.GetAsync($"{api.Path}/backtest"))["source"]["settings"];

        Assert.Equal((string)(await api.GetAsync(api.Path))["createdAt"], (string)settings["createdAt"]);
    }
}
