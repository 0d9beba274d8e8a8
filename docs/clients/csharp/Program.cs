using Cutpoint.Client;
using Microsoft.Kiota.Abstractions.Authentication;
using Microsoft.Kiota.Bundle;
using Microsoft.Kiota.Http.HttpClientLibrary;

// Kiota's client retries 429 and 503 by itself, after the time in Retry-After.
using var http = KiotaClientFactory.Create();
http.DefaultRequestHeaders.Authorization = new("Bearer", Environment.GetEnvironmentVariable("CUTPOINT_KEY"));
using var adapter = new DefaultRequestAdapter(new AnonymousAuthenticationProvider(), httpClient: http) { BaseUrl = Environment.GetEnvironmentVariable("CUTPOINT_URL") };
var client = new CutpointClient(adapter);

// The id is yours, so a request that is sent again is the same case.
const string Id = "csharp-1";
var answer = await Retried(() => client.Decide.PostAsync(new() { Id = Id, H = new() { String = "high" }, B = 0.62 }));
await Retried(() => client.Feedback.PostAsync(new() { Id = Id, Y = 0 }));
var policy = await Retried(() => client.Policy.GetAsync());

Console.WriteLine($"decision {answer?.Decision}, then threshold {policy?.Levels?.Single(level => level.Level == "high").Threshold}");

// A lost connection leaves the result unknown, and sending the same request again is safe.
static async Task<T> Retried<T>(Func<Task<T>> send)
{
    for (var attempt = 1; ; attempt++)
    {
        try
        {
            return await send();
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException && attempt < 5)
        {
            await Task.Delay(TimeSpan.FromSeconds(attempt));
        }
    }
}
