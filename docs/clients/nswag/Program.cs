using Cutpoint.Api;

using var http = new HttpClient();
http.DefaultRequestHeaders.Authorization = new("Bearer", Environment.GetEnvironmentVariable("CUTPOINT_KEY"));
var client = new Client(http) { BaseUrl = Environment.GetEnvironmentVariable("CUTPOINT_URL") };

// A field that is not set is not sent, or is sent as null. Either way it keeps its value.
var deployment = await client.PutDeploymentAsync("default", new() { Description = "Set through NSwag" });

const string Id = "nswag-1";
var answer = await client.DecideAsync(new() { Id = Id, H = "very low", B = 0.7 });
await client.FeedbackAsync(new() { Id = Id, Y = 0 });
var stored = await client.GetInteractionAsync("default", Id);

Console.WriteLine($"decision {answer.Decision}, action {stored.Action?.ToString() ?? "unknown"}, exploration {deployment.ExplorationRate}");
