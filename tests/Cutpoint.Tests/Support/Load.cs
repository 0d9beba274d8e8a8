using System.Collections.Concurrent;

namespace Cutpoint.Tests.Support;

/// <summary>Seeded, bounded traffic of decisions and outcomes that remembers what was acknowledged.</summary>
public sealed class Load
{
    private const int Callers = 16;
    private const int MaxCasesEach = 5000;

    private readonly ConcurrentDictionary<string, Reply> decisions = new();
    private readonly ConcurrentDictionary<string, int> outcomes = new();
    private readonly Task running;
    private volatile bool stopping;

    /// <param name="pick">Chooses the replica for each request.</param>
    public Load(int seed, Func<Random, Api> pick) =>
        running = Task.WhenAll(
            Enumerable
                .Range(0, Callers)
                .Select(caller =>
                    Task.Run(() => CallAsync($"{seed}-{caller}", new Random((seed * 100) + caller), pick))
                )
        );

    /// <summary>The statuses other than 200 that came back.</summary>
    public ConcurrentBag<int> Refusals { get; } = [];

    public Task MoreOutcomesAsync(int count)
    {
        var target = outcomes.Count + count;
        return Eventually.TrueAsync(
            () => Task.FromResult(outcomes.Count >= target),
            $"{count} more outcomes are acknowledged"
        );
    }

    public Task StopAsync()
    {
        stopping = true;
        return running;
    }

    /// <summary>
    /// Everything acknowledged is stored once, as it was answered, and the policy is brute force on what is stored.
    /// </summary>
    public async Task CheckAsync(Api api)
    {
        var stored = (await api.InteractionsAsync()).ToDictionary(row => (string)row["id"]);
        foreach (var (id, answer) in decisions)
        {
            Assert.All(new[] { "decision", "level", "b", "threshold", "policyVersion" }, name =>
                Assert.Equal(answer[name].ToJsonString(), stored[id][name].ToJsonString())
            );
        }

        foreach (var (id, y) in outcomes)
            Assert.Equal(y, (int?)stored[id]["y"]);

        var learned = stored.Values.Where(row => row["y"] is not null).ToLookup(row => (string)row["level"]);
        await Eventually.TrueAsync(
            async () => (int)(await api.PolicyAsync())["policyVersion"] == learned.Sum(level => level.Count()),
            "the log has one entry per outcome"
        );
        foreach (var level in (await api.PolicyAsync())["levels"].AsArray())
        {
            var rows = learned[(string)level["level"]].ToList();
            var expected = new BruteForce(2, 2);
            rows.ForEach(row => expected.Add((int)Math.Round((double)row["b"] * 1e6), (int)row["y"] == 1));
            Assert.Equal(
                (expected.Threshold() / 1e6, rows.Count),
                ((double)level["threshold"], (int)level["outcomes"])
            );
        }
    }

    private async Task CallAsync(string caller, Random random, Func<Random, Api> pick)
    {
        for (var i = 0; i < MaxCasesEach && !stopping; i++)
        {
            var id = $"{caller}-{i}";
            var h = random.NextDouble();
            var b = Math.Round(random.NextDouble(), 3);
            var y = random.NextDouble() < (b + h) / 2 ? 1 : 0;
            if (await UntilAcknowledgedAsync(() => pick(random).DecideAsync(id, h, b)) is not { } answer)
                return;
            decisions[id] = answer;
            if (await UntilAcknowledgedAsync(() => pick(random).FeedbackAsync(id, y)) is not null)
                outcomes[id] = y;
        }
    }

    private async Task<Reply> UntilAcknowledgedAsync(Func<Task<Reply>> send)
    {
        for (var tries = 0; tries < 1000 && !stopping; tries++)
        {
            try
            {
                var reply = await send();
                if (reply.Status == 200)
                    return reply;
                Refusals.Add(reply.Status);
                Assert.NotNull(reply.Is(503).Message.Headers.RetryAfter);
            }
            catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException)
            {
                // The process is gone: try again, as a front end would.
            }

            await Task.Delay(100);
        }

        return null;
    }
}
