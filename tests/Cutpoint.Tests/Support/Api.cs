using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Cutpoint.Tests.Support;

public sealed record Reply(int Status, string Text, HttpResponseMessage Message)
{
    public JsonNode Json => field ??= JsonNode.Parse(Text);

    public JsonNode this[string name] => Json[name];

    public Reply Is(int status)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {Text}");
        return this;
    }

    public Reply IsProblem(int status, string code, string field = null)
    {
        Is(status);
        Assert.Equal(
            ("application/problem+json", status, code),
            (Message.Content.Headers.ContentType.MediaType, (int)this["status"], (string)this["code"])
        );
        if (field is not null)
            Assert.Equal((field, true), ((string)this["field"], this["accepted"] is not null));
        return this;
    }
}

/// <summary>
/// A client of one deployment. A string body is sent as it is; anything else as JSON without its nulls.
/// </summary>
public sealed record Api(Listener Service, string Name = "default", string Key = null)
{
    private static readonly JsonSerializerOptions WithoutNulls = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public string Path => $"/deployments/{Name}";

    public async Task<Reply> SendAsync(
        string method,
        string path,
        object body = null,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path)
        {
            Content = body is null or HttpContent
                ? (HttpContent)body
                : new StringContent(
                    body as string ?? JsonSerializer.Serialize(body, WithoutNulls),
                    Encoding.UTF8,
                    "application/json"
                ),
        };
        request.Headers.Authorization = Key is null ? null : new AuthenticationHeaderValue("Bearer", Key);
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        var response = await Service.Http.SendAsync(request);
        return new Reply((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }

    public Task<Reply> GetAsync(string path) => SendAsync("GET", path);

    public async Task<JsonObject> GetAllAsync(IEnumerable<string> routes)
    {
        var all = new JsonObject();
        foreach (var route in routes)
            all[route] = (await GetAsync(route)).Is(200).Json;
        return all;
    }

    public async Task<Reply> FinishedBacktestAsync(string path)
    {
        await Eventually.TrueAsync(
            async () => (string)(await GetAsync(path))["state"] is "done" or "failed",
            "the backtest has ended"
        );
        return await GetAsync(path);
    }

    /// <summary>In two runs. It must succeed.</summary>
    public async Task<(string Path, JsonNode Report)> BacktestAsync(string file, string options)
    {
        var id = (await SendAsync("POST", $"/backtests?runs=2{options}", new StringContent(file))).Is(202)["id"];
        var done = await FinishedBacktestAsync($"/backtests/{id}");
        Assert.True(done["report"] is not null, (string)done["summary"]);
        return ($"/backtests/{id}", done["report"]);
    }

    public Task<Reply> PutAsync(object settings) => SendAsync("PUT", Path, settings);

    public async Task<Api> CreateAsync(object settings = null)
    {
        (await PutAsync(settings ?? "{}")).Is(201);
        return this;
    }

    public Task<Reply> DecideAsync(string id, object h, double b) =>
        SendAsync(
            "POST",
            "/decide",
            new
            {
                deployment = Name,
                id,
                h,
                b,
            }
        );

    public Task<Reply> FeedbackAsync(string id, object y, int? action = null, bool? correct = null, string at = null) =>
        SendAsync(
            "POST",
            "/feedback",
            new
            {
                deployment = Name,
                id,
                y,
                action,
                correct,
                at,
            }
        );

    public Task<Reply> LoseAsync(string id, string at) =>
        SendAsync("PUT", $"{Path}/interactions/{id}/lost", new { at });

    public async Task TeachAsync(string id, object h, double b, int y)
    {
        (await DecideAsync(id, h, b)).Is(200);
        (await FeedbackAsync(id, y)).Is(200);
    }

    public async Task<Reply> PolicyAsync(string query = "") =>
        (await GetAsync($"/policy?deployment={Name}{query}")).Is(200);

    public async Task<List<double>> ThresholdsAsync(string query = "") =>
        [.. (await PolicyAsync(query))["levels"].AsArray().Select(level => (double)level["threshold"])];

    public async Task<List<string>> WarningsAsync() =>
        [
            .. (await GetAsync($"{Path}/report"))
                .Is(200)["warnings"]
                .AsArray()
                .Select(warning => (string)warning["code"]),
        ];

    public async Task<JsonNode> CaseAsync(string id) => (await GetAsync($"{Path}/interactions/{id}")).Is(200).Json;

    /// <summary>Mature, young, overdue, assumed.</summary>
    public async Task<(int, int, int, int)> AgesAsync()
    {
        var cases = (await GetAsync($"{Path}/report")).Is(200)["cases"];
        return ((int)cases["mature"], (int)cases["young"], (int)cases["overdue"], (int)cases["assumed"]);
    }

    public async Task<int> OutcomesAsync() =>
        (await PolicyAsync())["levels"].AsArray().Sum(level => (int)level["outcomes"]);

    /// <summary>Each case's b and outcome, in the order of the ids.</summary>
    public async Task<string> StoredAsync() =>
        string.Join(
            ' ',
            (await InteractionsAsync())
                .OrderBy(each => (string)each["id"], StringComparer.Ordinal)
                .Select(each => $"{each["b"]}:{each["y"]}")
        );

    /// <summary>Follows the cursor to the end.</summary>
    public async Task<List<JsonNode>> InteractionsAsync(string query = "limit=1000")
    {
        List<JsonNode> all = [];
        for (var cursor = ""; cursor is not null; )
        {
            var page = (await GetAsync($"{Path}/interactions?{query}{cursor}")).Is(200);
            all.AddRange(page["items"].AsArray());
            cursor = page["nextCursor"] is { } next ? $"&cursor={next}" : null;
        }

        return all;
    }
}
