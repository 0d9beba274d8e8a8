using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace Cutpoint.Tests.Pages;

/// <summary>A real Chromium on one service, used by labels and names as a person would.</summary>
public sealed class Tab : IAsyncDisposable
{
    /// <summary>Gives the rules that passed, and the serious violations.</summary>
    private const string RunAxe = """
        async () => {
            const { passes, violations } = await axe.run({ resultTypes: ['violations'] });
            const serious = violations.filter(each => ['serious', 'critical'].includes(each.impact));
            return { Passed: passes.map(each => each.id), Violated: serious.map(each => `${each.id} in ${each.nodes[0].html}`) };
        }
        """;

    private static readonly string Axe = new BundledAxeScriptProvider().GetScript();

    private readonly List<string> complaints = [];

    public IPage Page { get; private set; }

    /// <param name="opensMore">The person unfolds "More" and the details on every page.</param>
    public static async Task<Tab> OpenAsync(
        Listener service,
        string path = "/",
        string issuer = null,
        string alsoFrom = null,
        bool withScripts = true,
        bool onPhone = false,
        bool opensMore = true
    )
    {
        var tab = new Tab();
        var context = await Browser.NewContextAsync(
            new()
            {
                BaseURL = service.Url,
                IgnoreHTTPSErrors = true,
                JavaScriptEnabled = withScripts,
                HasTouch = onPhone,
                ViewportSize = onPhone ? new() { Width = 360, Height = 740 } : null,
            }
        );
        if (opensMore)
        {
            await context.AddInitScriptAsync(
                "new MutationObserver(() => document.querySelectorAll('details.more:not([open])').forEach(each => each.open = true)).observe(document, { childList: true, subtree: true })"
            );
        }
        tab.Page = await context.NewPageAsync();
        tab.Page.SetDefaultTimeout(90_000);
        tab.Page.PageError += (_, error) => tab.complaints.Add(error);
        tab.Page.Console += (_, message) =>
            tab.complaints.AddRange(message.Text.Contains("Content Security Policy") ? [message.Text] : []);
        tab.Page.Request += (_, request) =>
            tab.complaints.AddRange(
                request.Url.StartsWith(service.Url, StringComparison.Ordinal)
                || request.Url.StartsWith(alsoFrom ?? service.Url, StringComparison.Ordinal)
                || request.Url.StartsWith($"{issuer}/authorize", StringComparison.Ordinal)
                    ? []
                    : [$"Loaded {request.Url}"]
            );
        await tab.Page.GotoAsync(path);
        return tab;
    }

    /// <summary>A second window of the same person, who is signed in there too.</summary>
    public async Task<Tab> OtherWindowAsync(string path)
    {
        var other = new Tab { Page = await Page.Context.NewPageAsync() };
        await other.Page.GotoAsync(path);
        return other;
    }

    public async Task SignInAsync(string key, string path)
    {
        await Field("Your key").FillAsync(key);
        await Button("Sign in").ClickAsync();
        await Button("Sign out").WaitForAsync();
        await Page.GotoAsync(path);
    }

    public Task HoldsAsync(string label, string value) => Assertions.Expect(Field(label)).ToHaveValueAsync(value);

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name });

    public Task ChooseAsync(string label, string value) => Field(label).SelectOptionAsync(value);

    public Task FollowAsync(string link) =>
        Page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).ClickAsync();

    public async Task<string> DownloadAsync(string link) =>
        await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(() => FollowAsync(link))).PathAsync());

    public Task SeesAsync(string text) =>
        Assertions.Expect(Page.Locator("main")).ToContainTextAsync(text, new() { Timeout = 90_000 });

    /// <summary>Asks the page itself, since Playwright's own wait can miss a load event that comes as it begins.</summary>
    public Task LoadedAsync() => Eventually.TrueAsync(IsLoadedAsync, "the page has loaded");

    /// <summary>Loads a page that refreshes itself once more without that header, so that it can be audited.</summary>
    public async Task HoldStillAsync()
    {
        var url = Page.Url;
        await Page.RouteAsync(url, async route =>
        {
            var response = await route.FetchAsync();
            await route.FulfillAsync(
                new() { Response = response, Headers = response.Headers.Where(header => header.Key != "refresh") }
            );
        });
        await Page.GotoAsync("about:blank");
        await Page.GotoAsync(url);
    }

    /// <summary>
    /// Wide and at phone width: no serious axe violation, no sideways scrolling, no blocked or foreign resource, no
    /// markup from a user.
    /// </summary>
    public async Task AuditAsync(string name)
    {
        await LoadedAsync();

        // After a resize Chromium scrolls back to a focused field, which makes the next click miss.
        await Page.EvaluateAsync("document.activeElement.blur()");
        foreach (var frame in Page.Frames)
            await frame.EvaluateAsync(Axe);
        foreach (var width in new[] { 360, 1200 })
        {
            await Page.SetViewportSizeAsync(width, 800);
            Assert.True(
                await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= window.innerWidth"),
                $"{name} scrolls sideways at {width}"
            );
            Assert.Empty(complaints);
            if (Environment.GetEnvironmentVariable("CUTPOINT_TEST_SCREENSHOTS") is { } folder)
            {
                await Page.ScreenshotAsync(
                    new()
                    {
                        Path = Path.Combine(folder, $"{name}-{width}.png"),
                        FullPage = true,
                        Caret = ScreenshotCaret.Initial,
                    }
                );
            }

            // axe fetches the stylesheet, which the page's policy rightly forbids.
            var audit = await Page.EvaluateAsync<Audit>(RunAxe);
            Assert.Contains("color-contrast", audit.Passed);
            Assert.Empty(audit.Violated.Select(violation => $"{name} at {width}: {violation}"));
            complaints.RemoveAll(complaint => complaint.Contains("site.css"));
        }

        Assert.Equal(0, await Page.Locator("img, marquee, main script").CountAsync());
    }

    public ValueTask DisposeAsync() => Page.Context.DisposeAsync();

    private async Task<bool> IsLoadedAsync()
    {
        try
        {
            return await Page.EvaluateAsync<string>("document.readyState") == "complete";
        }
        catch (PlaywrightException)
        {
            // It is being replaced by the next.
            return false;
        }
    }

    private sealed class Audit
    {
        public string[] Passed { get; set; }

        public string[] Violated { get; set; }
    }
}
