namespace Cutpoint.Tests.Support;

/// <summary>A deployment with what the other histories lack: stakes, cases without h, a trial, a second model and an erasure.</summary>
public static class TrialHistory
{
    private const string Name = "trial";

    public static IEnumerable<string> Routes =>
        [
            $"/deployments/{Name}",
            $"/deployments/{Name}/log?limit=1000",
            $"/deployments/{Name}/interactions?limit=1000",
            $"/deployments/{Name}/imports",
            $"/policy?deployment={Name}&version=30",
            $"/policy?deployment={Name}&version=44",
        ];

    public static async Task WriteAsync(Api admin)
    {
        var api = await (admin with { Name = Name }).CreateAsync(
            new
            {
                learner = "adaptive",
                model = "v1",
                askBetween = new[] { 0.3, 0.7 },
                showShare = 0.5,
                retentionDays = 73_000,
            }
        );
        var random = new Random(1);
        async Task TeachAsync(int number)
        {
            var (id, b) = ($"case-{number}", random.Next(5, 95) / 100.0);
            var stakes = number % 2 == 0 ? new { gain = 1 + random.Next(9), loss = 1 + random.Next(9) } : null;
            var h = number % 3 == 0 ? null : "high";
            (
                await api.SendAsync(
                    "POST",
                    "/decide",
                    new
                    {
                        deployment = Name,
                        id,
                        subject = $"p{number / 2}",
                        h,
                        b,
                        stakes,
                    }
                )
            ).Is(200);
            var y = random.NextDouble() < b ? 1 : 0;
            (
                await api.SendAsync(
                    "POST",
                    "/feedback",
                    new
                    {
                        deployment = Name,
                        id,
                        y,
                        action = 1,
                        value = (4 * y) - 2.5,
                    }
                )
            ).Is(200);
        }

        for (var number = 0; number < 40; number++)
            await TeachAsync(number);
        var scores = Enumerable.Range(0, 40).Select(number => $"case-{number},0.{10 + (2 * number)}\n");
        (await api.UploadAsync("scores?model=v2", $"id,b\n{string.Concat(scores)}")).Is(200);
        (await api.PutAsync(new { switchModel = "v2" })).Is(200);
        for (var number = 40; number < 44; number++)
            await TeachAsync(number);
        (await api.SendAsync("POST", $"{api.Path}/erasures", new { subject = "p3", reason = "Made up" })).Is(200);
    }
}
