using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

public class ConsoleTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task A_lead_creates_a_deployment_tries_a_case_by_keyboard_and_pins_the_rule()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        await tab.SeesAsync("No cases yet");
        await tab.AuditAsync("deployments-empty");

        await tab.FollowAsync("New deployment");
        await tab.Field("Name").FillAsync("default");
        await tab.Field("What is being decided?").FillAsync(Markup);
        await tab.Field("Levels of the person's confidence").FillAsync($"unsure, fairly sure, {Markup}");
        await tab.Field("“Act”, but the outcome is “no”").FillAsync("-7");
        await tab.SeesAsync("above 80%");
        await tab.Button("Create").ClickAsync();
        await tab.SeesAsync("already a deployment named 'default'");
        await tab.AuditAsync("new");
        await tab.Field("Name").FillAsync("Ward");
        await tab.Button("Create").ClickAsync();
        await tab.SeesAsync($"When your confidence is {Markup}, act if the model says more than 80%");
        await tab.AuditAsync("overview-empty");
        await tab.FollowAsync("No cases yet: add past cases, or connect your front end");
        await Assertions.Expect(tab.Field("Past cases")).ToBeCheckedAsync();
        foreach (var page in new[] { "Evidence", "Approval", "Files" })
        {
            await tab.FollowAsync(page);
            await tab.AuditAsync($"{page}-empty");
        }

        await tab.FollowAsync("Try a case");
        await tab.SeesAsync("Step 1 of 3");
        Assert.Equal(0, await tab.Page.Locator("[name=b]").CountAsync());
        await tab.AuditAsync("try-1");
        await tab.Page.GetByRole(AriaRole.Link, new() { Name = "Settings" }).FocusAsync();
        foreach (var key in new[] { "Tab", "ArrowDown", "Enter" })
            await tab.Page.Keyboard.PressAsync(key);
        await tab.SeesAsync("Your confidence is fairly sure");
        await Assertions.Expect(tab.Page.Locator("[name=b]")).ToBeFocusedAsync();
        await tab.Page.Keyboard.TypeAsync("0.46");
        await tab.Button("Record the case").ClickAsync();
        await tab.SeesAsync("What does 0.46 mean?");
        await tab.Field("46%").CheckAsync();
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync(
            "Cutpoint would recommend: do not act. The model said 46%, which is not above the threshold of 80%"
        );
        await tab.AuditAsync("try-2");
        Assert.Empty(await new Api(service, "ward").InteractionsAsync());

        await tab.Field("The case's own id").FillAsync("visit-7");
        await tab.Button("Record the case").ClickAsync();
        await tab.SeesAsync("The case is recorded as visit-7");
        await tab.AuditAsync("try-3");
        await tab.Field("Act").CheckAsync();
        await tab.Field("Why").FillAsync(Markup);
        await tab.Button("Record what the person did").ClickAsync();
        await tab.SeesAsync("the person chose “act”");

        await tab.Field("Yes").CheckAsync();
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync("has learned from it");

        await tab.FollowAsync("Overview");
        await tab.SeesAsync("When your confidence is fairly sure, act if the model says 46% or more");
        await tab.FollowAsync("Approval");
        await tab.Field("Version").FillAsync("0");
        await tab.Button("Compare").ClickAsync();
        await tab.SeesAsync("1 would get “do not act”: 1 turned out “yes”");
        await tab.Field("Reason").FillAsync(Markup);
        await tab.Button("Pin version 0").ClickAsync();
        await tab.FollowAsync("Overview");
        await tab.SeesAsync("When your confidence is fairly sure, act if the model says more than 80%");
        await tab.AuditAsync("overview-pinned");
        await tab.FollowAsync("Approval");
        await tab.Field("Reason").FillAsync("Only a trial");
        await tab.Button("Remove the pin").ClickAsync();
        await tab.FollowAsync("Settings");

        await tab.AuditAsync("settings");
        await tab.ChooseAsync("Learner", "monotone");
        await tab.Button("Save").ClickAsync();
        await tab.SeesAsync("The learner is monotone");
        Assert.Single(await new Api(service, "ward").InteractionsAsync());
        await tab.FollowAsync("Log");
        await tab.SeesAsync("Changed the learner from threshold to monotone.");
        await tab.FollowAsync("Also show outcomes, actions and days");
        await tab.SeesAsync($"Case visit-7: the person chose “act”. Reason: “{Markup}”");
        await tab.AuditAsync("log");

        (await new Api(service).SendAsync("DELETE", "/deployments/ward?force=true")).Is(204);
        await tab.FollowAsync("Audit");
        await tab.SeesAsync("Deleted the deployment ward");
        await tab.AuditAsync("audit");
    }

    [Fact]
    public async Task Cases_are_found_filtered_corrected_and_exported_and_warnings_say_what_to_do()
    {
        using var store = new Store(Engine.Sqlite);
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service, "/console/deployments/default/interactions");
        await tab.SeesAsync("No cases yet");
        await tab.AuditAsync("interactions-empty");
        var api = new Api(service);
        await api.DecideAsync(Markup + "/?&#", "low", 0.1);
        for (var i = 0; i < 60; i++)
            await (i % 2 == 0 ? api.TeachAsync($"c{i}", "high", 0.9, 1) : api.DecideAsync($"c{i}", "high", 0.2));

        await tab.Page.ReloadAsync();
        await tab.AuditAsync("interactions");
        await tab.ChooseAsync("Outcome", "1");
        await tab.Button("Find").ClickAsync();
        await tab.FollowAsync("Older cases");
        await Assertions.Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(6);
        var download = await tab.Page.RunAndWaitForDownloadAsync(() =>
            tab.FollowAsync("Export all that match, as CSV")
        );
        Assert.Equal(1 + 31, (await File.ReadAllLinesAsync(await download.PathAsync())).Length);

        await tab.Field("Id").FillAsync(Markup + "/?&#");
        await tab.Button("Find").ClickAsync();
        await Assertions.Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await tab.FollowAsync(Markup + "/?&#");
        await tab.Field("Yes").CheckAsync();
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync("Reported as yes");
        await tab.Field("No").CheckAsync();
        await tab.Button("Correct the outcome").ClickAsync();
        await tab.SeesAsync("Corrected from yes to no");
        await tab.AuditAsync("case");
        await tab.Button("Withdraw it").ClickAsync();
        await tab.SeesAsync("Outcome: pending");

        await tab.FollowAsync("Overview");
        await tab.SeesAsync("What to do. Report the outcomes of refused cases too.");
        await tab.AuditAsync("overview-warning");
        await tab.FollowAsync("Deployments");
        await tab.SeesAsync("Outcomes arrive almost only for decisions “act”");
        await tab.Page.GotoAsync("/console/deployments/absent");
        await tab.SeesAsync("There is no deployment 'absent'");
        await tab.AuditAsync("error");
    }

    [Fact]
    public async Task A_backtest_goes_from_an_upload_to_a_deployment_while_decisions_go_on()
    {
        using var store = new Store(Engine.Sqlite);
        var simulated = (await Command.CutpointAsync("simulate", "--rows", "1500"))
            .Output.Trim()
            .Split('\n')
            .Skip(1)
            .Select(line => line.Split(','));
        var file = store.Write(
            "last year.csv",
            $"{Markup};Score;Result\n"
                + string.Concat(
                    simulated.Select(cells =>
                        $"{cells[0]};{cells[1].Replace('.', ',')};{(cells[2] == "1" ? "ill" : "well")}\n"
                    )
                )
        );
        await using var service = await store.HostAsync();
        await using var tab = await Tab.OpenAsync(service);
        async Task RunAsync(string shuffles)
        {
            await tab.Field("A file of past cases").SetInputFilesAsync(file);
            await tab.Button("Upload").ClickAsync();
            await tab.ChooseAsync("The person's confidence", Markup);
            await tab.ChooseAsync("The model's confidence", "Score");
            await tab.ChooseAsync("The outcome", "Result");
            await tab.Field("Shuffles").FillAsync(shuffles);
            await tab.Button("Run the backtest").ClickAsync();
            await tab.SeesAsync("Say which values mean 1 with the field Values that mean “yes”");
            await tab.AuditAsync("backtest-columns");
            await tab.Field("Values that mean “yes”").FillAsync("ill");
            await tab.Button("Run the backtest").ClickAsync();
        }

        await tab.FollowAsync("Backtests");
        await tab.AuditAsync("backtest-upload");
        await RunAsync("10000");
        await tab.SeesAsync("Replaying");
        await new Api(service).TeachAsync("meanwhile", "low", 0.5, 1);
        await tab.HoldStillAsync();
        await tab.SeesAsync("Replaying");
        await tab.AuditAsync("backtest-progress");
        await tab.Button("Stop and discard").ClickAsync();

        await RunAsync("10");
        await tab.SeesAsync("over following the model alone");
        await tab.AuditAsync("backtest-report");
        await tab.Field("Name").FillAsync("from-history");
        await tab.ChooseAsync("Learner", "pooled");
        await tab.Button("Start the deployment").ClickAsync();
        await tab.SeesAsync("The learner is pooled");
        Assert.Equal(1500, await new Api(service, "from-history").OutcomesAsync());
    }

    [Fact]
    public async Task A_case_that_is_tried_with_fitted_levels_asks_for_a_chance_and_keeps_it()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { fitLevels = true });
        await using var tab = await Tab.OpenAsync(api.Service, $"/console/deployments/{api.Name}/try");

        await tab.AuditAsync("try-chance");
        await tab.Field("Your confidence, in %").FillAsync("1.5");
        await tab.Button("Continue").ClickAsync();
        await tab.SeesAsync("Your confidence is 1.5%");
        await tab.Page.Locator("[name=b]").FillAsync("70");
        await tab.Field("The case's own id").FillAsync("visit-8");
        await tab.Button("Record the case").ClickAsync();
        await tab.Page.Locator("[name=y][value='1']").CheckAsync();
        await tab.Button("Record the outcome").ClickAsync();
        await tab.SeesAsync("Cutpoint has learned from it");

        var known = await api.CaseAsync("visit-8");
        Assert.Equal((0.015, 0.7, 1), ((double)known["h"], (double)known["b"], (int)known["y"]));
    }

    [Fact]
    public async Task Signing_in_gives_the_keys_role_on_every_replica_until_it_is_revoked()
    {
        using var store = new Store(Engine.Postgres);
        var reader = await store.KeyAsync("reader");
        var client = await store.KeyAsync("client");
        store.Settings["Cutpoint__PathBase"] = "/cutpoint";
        await using var other = store.Launch();
        await using var service = await store.ServeAsync();
        await using var tab = await Tab.OpenAsync(service);
        async Task SignInAsync(string key)
        {
            await tab.Field("Your key").FillAsync(key);
            await tab.Button("Sign in").ClickAsync();
        }

        await SignInAsync("wrong");
        await tab.SeesAsync("That key is not valid");
        await tab.AuditAsync("sign-in");
        await SignInAsync(client);
        await tab.SeesAsync("Step 1 of 3");
        Assert.Equal(403, (await tab.Page.GotoAsync("/cutpoint/console/deployments/default/interactions")).Status);
        await tab.Button("Sign out").ClickAsync();

        await SignInAsync(reader);
        await tab.FollowAsync("default");
        await tab.SeesAsync("The rule");
        Assert.Equal(0, await tab.Button("Pin").CountAsync());
        var cookie = (
            "Cookie",
            string.Join("; ", (await tab.Page.Context.CookiesAsync()).Select(each => $"{each.Name}={each.Value}"))
        );
        Assert.DoesNotContain(reader, cookie.Item2);
        Assert.All(await tab.Page.Context.CookiesAsync(), each => Assert.Equal("/cutpoint", each.Path));
        (await new Api(await other.ReadyAsync()).SendAsync("GET", "/", null, cookie)).Is(200);
        (await new Api(service).SendAsync("GET", "/policy", null, cookie)).Is(401);
        (
            await new Api(service).SendAsync(
                "POST",
                "/console/deployments/default/rule",
                new FormUrlEncodedContent([new("deed", "pin"), new("version", "0"), new("reason", "None")]),
                cookie
            )
        ).Is(403);

        (await store.RunAsync("keys", "revoke", reader)).Succeeded();
        await Eventually.TrueAsync(
            async () =>
                new Uri((await tab.Page.ReloadAsync()).Url).AbsolutePath.EndsWith("sign-in", StringComparison.Ordinal),
            "the reader is signed out"
        );
    }

    [Fact]
    public async Task An_exploratory_recommendation_says_so_in_its_headline()
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                startFrom = "lender",
                horizonDays = 90,
                explorationRate = 1,
            }
        );
        Assert.True((bool)(await api.DecideAsync("a", "low", (await api.ThresholdsAsync())[1]))["exploratory"]);

        await using var tab = await Tab.OpenAsync(api.Service, $"/console{api.Path}/case?id=a");

        await Assertions
            .Expect(tab.Page.Locator(".verdict"))
            .ToHaveTextAsync(
                "Exploratory: Cutpoint recommended Grant only in order to learn. By its rule this case would get “Decline”."
            );
        await tab.AuditAsync("case-exploratory");
    }

    [Fact]
    public async Task A_form_without_its_token_changes_nothing_and_pages_forbid_foreign_content()
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite);

        var reply = await api.SendAsync(
            "POST",
            $"/console{api.Path}/rule",
            new FormUrlEncodedContent([new("deed", "pin"), new("version", "0"), new("reason", "None")])
        );

        Assert.Contains("The form has expired", reply.Is(400).Text);
        Assert.Null((await api.PolicyAsync())["pinned"]);
        Assert.StartsWith(
            "default-src 'none'; style-src 'self'; script-src 'self';",
            reply.Message.Headers.GetValues("Content-Security-Policy").Single()
        );
    }

    [Fact]
    public async Task The_demo_learns_from_labelled_simulations_and_leaves_no_trace()
    {
        using var store = new Store(Engine.Postgres);
        store.Settings["TMPDIR"] = store.Folder;
        await using var service = await store.ServeAsync("demo");
        foreach (var name in new[] { "simulated-clinic", "simulated-lending" })
        {
            await Eventually.TrueAsync(
                async () => (await new Api(service, name).InteractionsAsync()).Count > 1820,
                "cases keep arriving after the head start"
            );
        }

        var loans = await new Api(service, "simulated-lending").InteractionsAsync();
        var declined = loans.Where(loan => (int)loan["decision"] == 0).ToList();
        Assert.NotEmpty(declined);
        Assert.DoesNotContain(declined, loan => loan["y"] is not null);
        Assert.Contains(declined, loan => (int?)loan["action"] == 0);

        await using var tab = await Tab.OpenAsync(service);

        await tab.SeesAsync("Simulated: made-up applicants");
        await tab.AuditAsync("deployments");
        foreach (var name in new[] { "simulated-clinic", "simulated-lending" })
        {
            await tab.Page.GotoAsync($"/console/deployments/{name}");
            await Assertions.Expect(tab.Page.Locator("svg.chart")).ToHaveCountAsync(5);
            await tab.AuditAsync(name);
            await tab.FollowAsync("Evidence");
            await tab.AuditAsync($"{name}-evidence");
        }

        await tab.FollowAsync("API");
        await Assertions
            .Expect(tab.Page.GetByText("/decide", new() { Exact = true }))
            .ToBeVisibleAsync(new() { Timeout = 90_000 });
        Assert.Equal(0, await service.TerminateAsync());
        Assert.Equal(
            (0, 0L),
            (
                Directory.GetDirectories(store.Folder).Length,
                store.Sql("SELECT COUNT(*) FROM pg_tables WHERE schemaname = 'public'")
            )
        );
    }
}
