using System.Collections.Concurrent;
using System.Diagnostics;

namespace Cutpoint.Testing;

/// <summary>A server as a real process on a loopback port of its own.</summary>
public sealed class Service : Listener
{
    private readonly ConcurrentQueue<string> lines = new();

    public Service(ProcessStartInfo start)
    {
        start.Environment["ASPNETCORE_URLS"] = Url;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        Process = Process.Start(start);
        Process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        Process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Log => string.Join('\n', lines.Where(line => line is not null));

    public async Task<Service> ReadyAsync()
    {
        var waited = Stopwatch.StartNew();
        while (!Process.HasExited && waited.Elapsed < TimeSpan.FromMinutes(2))
        {
            try
            {
                using var response = await Http.GetAsync("/health/ready");
                if (response.IsSuccessStatusCode)
                    return this;
            }
            catch (HttpRequestException)
            {
                // Not listening yet.
            }

            await Task.Delay(40);
        }

        await KillAsync();
        throw new InvalidOperationException($"The service did not become ready:\n{Log}");
    }

    /// <summary>SIGKILL.</summary>
    public Task KillAsync()
    {
        Process.Kill();
        return Process.WaitForExitAsync();
    }

    /// <summary>SIGTERM. Returns the exit code.</summary>
    public async Task<int> TerminateAsync()
    {
        Signal.Terminate(Process.Id);
        await Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        return Process.ExitCode;
    }

    protected override async Task StopAsync()
    {
        await KillAsync();
        Process.Dispose();
    }
}
