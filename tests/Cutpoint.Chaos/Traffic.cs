using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Cutpoint.Chaos;

/// <summary>What a caller was told is stored.</summary>
/// <param name="Answer">Null for an imported case.</param>
internal sealed record Acknowledged(JsonNode Answer, int? Y)
{
    public bool IsErased { get; init; }
}

/// <summary>
/// Front ends that send decisions, outcomes and files to either replica, and send each again until it is acknowledged.
/// </summary>
internal sealed class Traffic
{
    public static readonly string[] Models = ["v1", "v2"];

    private const int Callers = 16;
    private const int MaxCasesEach = 100_000;
    private const int MaxFiles = 1000;
    private const int MaxSwitches = 200;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan BetweenSwitches = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(50);

    private readonly Rig rig;
    private readonly Task running;
    private readonly long[] outcomesByReplica = new long[2];
    private long retries;
    private int files;
    private int switches;
    private volatile bool stopping;

    public Traffic(Rig rig, int seed)
    {
        this.rig = rig;
        var seeds = new Random(seed);
        var callers = Enumerable
            .Range(0, Callers)
            .Select(caller => CallAsync(caller, new Random(seeds.Next())))
            .ToList();
        running = Task.WhenAll([.. callers, UploadAsync(new Random(seeds.Next())), SwitchModelsAsync()]);
    }

    public ConcurrentDictionary<(string Deployment, string Id), Acknowledged> Cases { get; } = new();

    /// <summary>Answers that no fault excuses.</summary>
    public ConcurrentQueue<string> Surprises { get; } = new();

    public string Summary =>
        $"{Cases.Values.Count(each => each.Answer is not null):N0} decisions, {Cases.Values.Count(each => each.Y is not null):N0} outcomes, {files:N0} files, {Cases.Values.Count(each => each.IsErased):N0} erasures and {switches:N0} switches of model were acknowledged, with {retries:N0} retries";

    /// <summary>Waits until each replica has acknowledged a few more outcomes.</summary>
    public async Task BothWriteAsync()
    {
        var before = outcomesByReplica.ToArray();
        var waited = Stopwatch.StartNew();
        while (outcomesByReplica.Zip(before).Any(counts => counts.First < counts.Second + 3))
        {
            if (waited.Elapsed > Patience || running.IsCompleted)
                throw new TimeoutException("A replica has not recovered.", running.Exception);
            await Task.Delay(20);
        }
    }

    /// <summary>
    /// Each caller finishes the case in hand, so that afterwards everything sent has been acknowledged.
    /// </summary>
    public Task StopAsync()
    {
        stopping = true;
        return running;
    }

    private async Task CallAsync(int caller, Random random)
    {
        var deployment = Rig.Deployments[caller % Rig.Deployments.Length];
        for (var number = 0; number < MaxCasesEach && !stopping; number++)
        {
            await Task.Delay(Pace);
            var id = $"{caller}-{number}";
            var h = random.Next(100) / 100.0;
            var b = random.Next(1000) / 1000.0;
            var y = random.NextDouble() < (h + b) / 2 ? 1 : 0;
            var isVaried = deployment == Rig.Varied;
            var question = new
            {
                deployment,
                id,
                h = isVaried && number % 3 == 0 ? (double?)null : h,
                b,
                stakes = isVaried && number % 2 == 0
                    ? new { gain = random.Next(1, 9), loss = random.Next(1, 9) }
                    : null,
                model = isVaried ? Models[0] : null,
                scores = isVaried ? new Dictionary<string, double> { [Models[1]] = Math.Round(b * b, 3) } : null,
            };
            if (await UntilAcknowledgedAsync("/decide", () => JsonContent.Create(question)) is not { } answer)
                continue;

            Cases[(deployment, id)] = new Acknowledged(answer, Y: null);
            var outcome = new
            {
                deployment,
                id,
                y,
            };
            if (await UntilAcknowledgedAsync("/feedback", () => JsonContent.Create(outcome)) is null)
                continue;

            Cases[(deployment, id)] = new Acknowledged(answer, y);
            var erasing = $"/deployments/{deployment}/erasures";
            if (
                isVaried
                && number % 25 == 5
                && await UntilAcknowledgedAsync(erasing, () => JsonContent.Create(new { id, reason = "Asked for" }))
                    is not null
            )
            {
                Cases[(deployment, id)] = new Acknowledged(answer, y) { IsErased = true };
            }
        }
    }

    private async Task SwitchModelsAsync()
    {
        while (switches < MaxSwitches && !stopping)
        {
            await Task.Delay(BetweenSwitches / (switches == 0 ? 4 : 1));
            var change = new { switchModel = Models[(switches + 1) % Models.Length] };
            if (
                await UntilAcknowledgedAsync(
                    $"/deployments/{Rig.Varied}",
                    () => JsonContent.Create(change),
                    HttpMethod.Put
                )
                is null
            )
            {
                return;
            }
            switches++;
        }
    }

    /// <summary>Pending cases, and then their outcomes, in files of more rows than one transaction takes.</summary>
    private async Task UploadAsync(Random random)
    {
        const int Rows = 2100;
        var deployment = Rig.Deployments[0];
        for (var number = 0; number < MaxFiles && !stopping; number++)
        {
            var rows = Enumerable
                .Range(0, Rows)
                .Select(row => (Id: $"file-{number}-{row}", B: random.Next(1000) / 1000.0, Y: random.Next(2)))
                .ToList();
            async Task SendAsync(string route, bool withOutcomes)
            {
                var text =
                    "id,h,b,y\n"
                    + string.Concat(rows.Select(row => $"{row.Id},low,{row.B},{(withOutcomes ? row.Y : null)}\n"));
                if (
                    await UntilAcknowledgedAsync($"/deployments/{deployment}/{route}", () => new StringContent(text))
                    is null
                )
                {
                    return;
                }

                files++;
                rows.ForEach(row =>
                    Cases[(deployment, row.Id)] = new Acknowledged(Answer: null, withOutcomes ? row.Y : null)
                );
            }

            await SendAsync("history", withOutcomes: false);
            await SendAsync(number % 2 == 0 ? "outcomes" : "history", withOutcomes: true);
            await Task.Delay(random.Next(10_000));
        }
    }

    /// <summary>Null after a surprise.</summary>
    private async Task<JsonNode> UntilAcknowledgedAsync(string route, Func<HttpContent> body, HttpMethod method = null)
    {
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < Patience)
        {
            var replica = Random.Shared.Next(rig.Replicas.Length);
            try
            {
                using var request = new HttpRequestMessage(method ?? HttpMethod.Post, route) { Content = body() };
                using var response = await rig.Replicas[replica].Http.SendAsync(request);
                var text = await response.Content.ReadAsStringAsync();
                if (response.IsSuccessStatusCode)
                {
                    Interlocked.Add(ref outcomesByReplica[replica], route == "/feedback" ? 1 : 0);
                    return JsonNode.Parse(text);
                }

                if (response.StatusCode != HttpStatusCode.ServiceUnavailable)
                    return Surprise($"{route} answered {text}");
            }
            catch (Exception error) when (error is HttpRequestException or SocketException)
            {
                // The replica is dead, or not listening yet.
            }
            catch (TaskCanceledException)
            {
                return Surprise($"{route} gave no answer within {rig.Replicas[replica].Http.Timeout}");
            }

            Interlocked.Increment(ref retries);
            await Task.Delay(100);
        }

        return Surprise($"{route} was refused for {Patience}");
    }

    private JsonNode Surprise(string what)
    {
        Surprises.Enqueue(what);
        return null;
    }
}
