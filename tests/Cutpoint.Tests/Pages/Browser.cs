using Cutpoint.Tests.Pages;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Browser))]

namespace Cutpoint.Tests.Pages;

/// <summary>One Chromium for all tests, started on first use. Each test has a context of its own, which shares no cookie.</summary>
public sealed class Browser : IAsyncDisposable
{
    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Chromium)>> Running = new(StartAsync);

    public static async Task<IBrowserContext> NewContextAsync(BrowserNewContextOptions options) =>
        await (await Running.Value).Chromium.NewContextAsync(options);

    public async ValueTask DisposeAsync()
    {
        if (Running is not { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            return;

        var (driver, chromium) = await Running.Value;
        await chromium.DisposeAsync();
        driver.Dispose();
    }

    private static async Task<(IPlaywright, IBrowser)> StartAsync()
    {
        var path = Environment.GetEnvironmentVariable("CUTPOINT_TEST_CHROMIUM")
            ?? Needs.Program("chromium-headless-shell", "chromium");
        var driver = await Playwright.CreateAsync();
        return (
            driver,
            await driver.Chromium.LaunchAsync(
                new() { ExecutablePath = path, Args = ["--disable-gpu", "--disable-quic"] }
            )
        );
    }
}
