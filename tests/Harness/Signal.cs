using System.Diagnostics;

namespace Cutpoint.Testing;

/// <summary>Signals to processes that a test has started. One that has ended meanwhile is passed over.</summary>
public static class Signal
{
    public static void Pause(params int[] processIds) => Send("STOP", processIds);

    public static void Resume(params int[] processIds) => Send("CONT", processIds);

    public static void Terminate(int processId) => Send("TERM", [processId]);

    private static void Send(string signal, int[] processIds)
    {
        if (processIds.Length > 0)
        {
            Command
                .RunAsync(new ProcessStartInfo("sh", ["-c", $"kill -{signal} {string.Join(' ', processIds)}"]))
                .GetAwaiter()
                .GetResult();
        }
    }
}
