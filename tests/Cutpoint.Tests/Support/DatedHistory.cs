using Microsoft.Extensions.Time.Testing;

namespace Cutpoint.Tests.Support;

/// <summary>
/// Two weeks of a lender, with what <see cref="VariedHistory"/> lacks: days, groups, assumed and repeated outcomes
/// and approvals. It ends without a horizon, so that what the API says of it does not change with the date.
/// </summary>
public static class DatedHistory
{
    private const string Name = "dated";

    private static readonly DateOnly First = new(2025, 3, 1);

    public static IEnumerable<string> Routes =>
        [
            $"/deployments/{Name}",
            $"/deployments/{Name}/log?limit=1000",
            $"/deployments/{Name}/interactions?limit=1000",
            $"/deployments/{Name}/imports",
            $"/policy?deployment={Name}&version=40",
            $"/policy?deployment={Name}&version=70",
        ];

    public static async Task WriteAsync(Store store, string adminKey)
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(First, new TimeOnly(12, 0), TimeSpan.Zero));
        var random = new Random(1);
        await using var service = await store.HostAsync(clock);
        var api = new Api(service, Name, adminKey);
        var approver = api with
        {
            Key = (string)(await api.SendAsync("POST", "/keys", new { role = "admin" })).Is(201)["key"],
        };

        async Task LiveAsync(int from, int days)
        {
            for (var day = from; day < from + days; day++)
            {
                for (var number = 0; number < 8; number++)
                    await DecideAsync(api, $"loan-{day}-{number}", random);
                clock.Advance(TimeSpan.FromDays(1));
            }
        }

        async Task<long> ProposeAsync(object proposal) =>
            (long)(await api.SendAsync("PUT", $"{api.Path}/proposal", proposal)).Is(200)["proposal"]["id"];

        await api.CreateAsync(
            new
            {
                startFrom = "lender",
                horizonDays = 3,
                explorationRate = 0.5,
                exploreAbove = 0.55,
            }
        );
        var past = Books.Simulated(First.AddDays(-10), days: 10, perDay: 6, horizonDays: 3);
        (await api.UploadAsync("history?file-name=past.csv", Csv.Dated(past, until: First))).Is(200);
        await LiveAsync(from: 0, days: 5);
        (await api.DecideAsync("repeated", "high", 0.99)).Is(200);
        (await api.UploadAsync("outcomes", "id,y,action\nrepeated,1,1\n")).Is(200);
        (await api.FeedbackAsync("repeated", true)).Is(200);
        (await api.PutAsync(new { outcomeAtHorizon = 1, learnFrom = "2025-02-22" })).Is(200);
        await LiveAsync(from: 5, days: 4);

        (await api.PutAsync(new { requireApproval = true, reason = "Made up" })).Is(200);
        var proposal = await ProposeAsync(new { version = 30, reason = "Made up" });
        (await approver.SendAsync("POST", $"{api.Path}/proposal/approval", new { proposal })).Is(200);
        (await api.PutAsync(new { explorationRate = 0.2 })).Is(200);
        await LiveAsync(from: 9, days: 5);
        await ProposeAsync(new { endApproval = true, reason = "Made up" });
        (await approver.SendAsync("DELETE", $"{api.Path}/proposal")).Is(200);
        await ProposeAsync(new { version = 50, reason = "Still waiting" });
        (await api.PutAsync(new { horizonDays = 0, clearOutcomeAtHorizon = true })).Is(200);
    }

    private static async Task DecideAsync(Api api, string id, Random random)
    {
        var b = Math.Round(0.6 + (0.4 * random.NextDouble()), 3);
        var request = new
        {
            deployment = Name,
            id,
            h = Math.Round(random.NextDouble(), 2),
            b,
            groups = new { site = random.Next(2) == 0 ? "north" : "south" },
        };
        (await api.SendAsync("POST", "/decide", request)).Is(200);
        if (random.Next(4) > 0)
            (await api.FeedbackAsync(id, random.NextDouble() < b, action: 1)).Is(200);
    }
}
