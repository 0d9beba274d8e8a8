namespace Cutpoint.Tests.Support;

/// <summary>A short life of a deployment with every kind of log entry and every learner in it.</summary>
public static class VariedHistory
{
    public static async Task WriteAsync(Api api)
    {
        var random = new Random(1);
        async Task DecideAsync(int from, int count)
        {
            for (var i = from; i < from + count; i++)
            {
                var b = Math.Round(random.NextDouble(), 3);
                var answer = (
                    await api.DecideAsync($"case-{i}", i % 2 == 0 ? Math.Round(random.NextDouble(), 2) : "high", b)
                ).Is(200);
                if (i % 10 != 0)
                {
                    (
                        await api.FeedbackAsync(
                            $"case-{i}",
                            random.NextDouble() < b,
                            action: i < 90 && i % 3 != 0 ? (int)answer["decision"] : 1
                        )
                    ).Is(200);
                }
            }
        }

        await DecideAsync(0, 30);
        (await api.UploadAsync("history", Csv.History(40) + "open,0.5,0.5,\n")).Is(200);
        (await api.UploadAsync("outcomes?correct=true", "id,y\ncase-1,0\ncase-2,0\ncase-3,1\ncase-4,1\n0,0\n1,1\n")).Is(
            200
        );
        (await api.SendAsync("DELETE", $"{api.Path}/interactions/case-6/outcome")).Is(200);
        (
            await api.PutAsync(
                new
                {
                    learner = "monotone",
                    utility = new { falsePositive = -1.5 },
                    description = "Made-up cases",
                }
            )
        ).Is(200);
        var mistake = (await api.UploadAsync("history", "id,h,b,y\nmistake,low,0.5,1\nopen,0.5,0.5,1\n")).Is(200);
        (await api.SendAsync("DELETE", $"{api.Path}/imports/{mistake["policyVersion"]}")).Is(200);
        await DecideAsync(30, 30);
        (await api.PutAsync(new { learner = "pooled" })).Is(200);
        await DecideAsync(60, 20);
        (
            await api.SendAsync(
                "PUT",
                $"{api.Path}/interactions/case-60/action",
                new { action = 0, reason = "Made up" }
            )
        ).Is(200);
        (await api.PutAsync(new { words = new { decision1 = "Treat" }, reason = "Our words" })).Is(200);
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 40 })).Is(200);
        await DecideAsync(80, 10);
        (await api.SendAsync("DELETE", $"{api.Path}/pin")).Is(200);
        (await api.PutAsync(new { feedback = "selective", explorationRate = 1 })).Is(200);
        await DecideAsync(90, 30);
        (await api.SendAsync("PUT", $"{api.Path}/pin", new { version = 100 })).Is(200);
    }

    /// <summary>All that say something of the deployment.</summary>
    public static IEnumerable<string> RoutesOf(Api api) =>
        [
            "/policy",
            "/policy?version=50",
            api.Path,
            $"{api.Path}/counts",
            $"{api.Path}/imports",
            $"{api.Path}/log?limit=1000",
            $"{api.Path}/interactions?limit=1000",
            $"{api.Path}/interactions/case-6",
        ];
}
