using System.Diagnostics;

namespace Cutpoint.Platform.Concurrency;

/// <summary>The pause after work has failed. It doubles with each failure in a row.</summary>
/// <param name="FailedAt">A timestamp of the Stopwatch.</param>
internal sealed record Backoff(TimeSpan Pause, long FailedAt)
{
    private const int RestPerWork = 20;

    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(10);

    public bool IsOver => Stopwatch.GetElapsedTime(FailedAt) > Pause;

    /// <param name="last">Null unless the try before failed too.</param>
    /// <param name="took">How long the work ran before it failed.</param>
    public static Backoff After(Backoff? last, TimeSpan took)
    {
        var wanted = new[] { Shortest, took * RestPerWork, 2 * (last?.Pause ?? TimeSpan.Zero) }.Max();
        return new Backoff(wanted < Longest ? wanted : Longest, Stopwatch.GetTimestamp());
    }
}
