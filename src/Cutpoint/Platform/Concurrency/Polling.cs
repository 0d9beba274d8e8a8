using Cutpoint.Platform.Errors;
using Serilog;

namespace Cutpoint.Platform.Concurrency;

internal static class Polling
{
    /// <summary>
    /// Runs a job now and at every interval. It outlives failures, and logs only when they begin and end.
    /// </summary>
    public static async Task RunAsync(string job, TimeSpan interval, Func<Task> run, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(interval);
        var failing = false;
        do
        {
            try
            {
                await run().WaitAsync(stopping);
                if (failing)
                    Log.Information("{Job} works again", job);
                failing = false;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                var expected = DatabaseFailure.In(error) ?? error as InvalidDataException;
                if (!failing)
                {
                    Log.Error(
                        expected is null ? error : null,
                        "{Job} failed and will be tried again: {Cause}",
                        job,
                        (expected ?? error).Message
                    );
                }

                failing = true;
            }
        } while (await timer.WaitForNextTickAsync(stopping));
    }
}
