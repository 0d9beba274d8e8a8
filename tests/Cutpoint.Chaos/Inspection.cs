using System.Text.Json.Nodes;

namespace Cutpoint.Chaos;

/// <summary>Compares what is stored, and what each replica holds in memory, with what the callers were told.</summary>
internal sealed class Inspection(Rig rig, Traffic traffic)
{
    private static readonly string[] AnswerFields =
    [
        "decision",
        "level",
        "b",
        "threshold",
        "policyVersion",
        "outcomes",
    ];

    private readonly List<string> problems = [];

    public async Task<List<string>> RunAsync()
    {
        await Task.WhenAll(rig.Replicas.Select(replica => replica.ReadyAsync()));
        foreach (var deployment in Rig.Deployments)
        {
            var stored = await InteractionsAsync(deployment);
            CheckRecord(deployment, stored);
            await CheckPoliciesAsync(
                deployment,
                stored.Values.Where(row => row["y"] is not null).ToLookup(row => (string)row["level"])
            );
        }

        var verified = await rig.VerifyAsync();
        foreach (var line in verified.Output.Split('\n').Where(line => line.Contains("checkpoints compared")))
            Console.WriteLine(line);
        Expect(
            verified.ExitCode == 0,
            $"verify failed: {verified.Output[..Math.Min(1000, verified.Output.Length)]}{verified.Error}"
        );
        return problems;
    }

    private static async Task<JsonNode> GetAsync(Service replica, string path) =>
        JsonNode.Parse(await replica.Http.GetStringAsync(path));

    private void Expect(bool holds, string problem)
    {
        if (!holds)
            problems.Add(problem);
    }

    private async Task<Dictionary<string, JsonNode>> InteractionsAsync(string deployment)
    {
        Dictionary<string, JsonNode> rows = [];
        var cursor = "";
        while (cursor is not null)
        {
            var page = await GetAsync(rig.Replicas[0], $"/deployments/{deployment}/interactions?limit=1000{cursor}");
            foreach (var row in page["items"].AsArray())
                rows.Add((string)row["id"], row);
            cursor = page["nextCursor"] is { } next ? $"&cursor={next}" : null;
        }

        return rows;
    }

    private void CheckRecord(string deployment, Dictionary<string, JsonNode> stored)
    {
        var acknowledged = traffic.Cases.Where(each => each.Key.Deployment == deployment).ToList();
        Expect(
            stored.Count == acknowledged.Count,
            $"{deployment}: {acknowledged.Count} cases were acknowledged, and {stored.Count} are stored"
        );

        // An erased case has a new id, so those are compared as a whole.
        static IEnumerable<string> Facts(IEnumerable<(JsonNode Answer, int? Y)> cases) =>
            cases
                .Select(each => $"{string.Join(' ', AnswerFields.Select(field => each.Answer[field]))} {each.Y}")
                .Order();
        var erased = acknowledged.FindAll(each => each.Value.IsErased);
        var anonymous = stored.Values.Where(row => (bool?)row["erased"] is true);
        Expect(
            !erased.Any(each => stored.ContainsKey(each.Key.Id))
                && Facts(erased.Select(each => (each.Value.Answer, each.Value.Y)))
                    .SequenceEqual(Facts(anonymous.Select(row => (row, (int?)row["y"])))),
            $"{deployment}: {erased.Count} erasures were acknowledged, and the {anonymous.Count()} erased cases are not those"
        );
        foreach (var ((_, id), (answer, y)) in acknowledged.Where(each => !each.Value.IsErased))
        {
            var row = stored.GetValueOrDefault(id);
            var sameAnswer =
                answer is null || AnswerFields.All(field => JsonNode.DeepEquals(answer[field], row?[field]));
            if (row is null || !sameAnswer || (int?)row["y"] != y)
            {
                problems.Add(
                    $"{deployment}: {id} was acknowledged as {answer?.ToJsonString()} with y {y}, and is stored as {row?.ToJsonString() ?? "nothing"}"
                );
            }
        }
    }

    private async Task CheckPoliciesAsync(string deployment, ILookup<string, JsonNode> learned)
    {
        // Time for each to poll for the other's last write.
        await Task.Delay(2000);
        var policies = await Task.WhenAll(
            rig.Replicas.Select(replica => GetAsync(replica, $"/policy?deployment={deployment}"))
        );
        var agree =
            JsonNode.DeepEquals(policies[0]["levels"], policies[1]["levels"])
            && JsonNode.DeepEquals(policies[0]["withoutH"], policies[1]["withoutH"])
            && JsonNode.DeepEquals(policies[0]["policyVersion"], policies[1]["policyVersion"]);
        Expect(
            agree,
            $"{deployment}: the replicas differ: {policies[0].ToJsonString()} and {policies[1].ToJsonString()}"
        );

        foreach (var level in policies[0]["levels"].AsArray().Append(policies[0]["withoutH"]).OfType<JsonNode>())
        {
            var rows = learned[level == policies[0]["withoutH"] ? null : (string)level["level"]].ToList();
            var expected = new BruteForce(gain: 2, loss: 2);
            rows.ForEach(row => expected.Add((int)Math.Round((double)row["b"] * 1e6), (int)row["y"] == 1));
            var countsOnce =
                (int)level["outcomes"] == rows.Count
                && (int)level["positives"] == rows.Count(row => (int)row["y"] == 1);
            Expect(
                countsOnce,
                $"{deployment}: {rows.Count} outcomes are stored, and the policy has {level.ToJsonString()}"
            );
            Expect(
                deployment != "threshold" || (double)level["threshold"] == expected.Threshold() / 1e6,
                $"{deployment}: brute force gives {expected.Threshold()}, not {level.ToJsonString()}"
            );
        }
    }
}
