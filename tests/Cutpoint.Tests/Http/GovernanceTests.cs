using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Http;

public sealed class SqliteGovernanceTests() : GovernanceTests(Engine.Sqlite);

public sealed class PostgresGovernanceTests() : GovernanceTests(Engine.Postgres);

/// <summary>Words, previews, a second person's approval, and keys.</summary>
public abstract class GovernanceTests(Engine engine)
{
    [Fact]
    public async Task A_starting_point_fills_in_the_rest_and_asks_what_it_cannot_know()
    {
        var api = new Api(await Services.ServiceAsync(engine), $"d{Guid.NewGuid():N}");

        (await api.PutAsync(new { startFrom = "lender" })).IsProblem(400, "missing_field", "horizonDays");
        (await api.PutAsync(new { startFrom = "lender", horizonDays = 700 })).IsProblem(
            400,
            "missing_field",
            "explorationRate"
        );
        var made = (
            await api.PutAsync(
                new
                {
                    startFrom = "lender",
                    horizonDays = 700,
                    explorationRate = 0,
                    words = new { unit = "EUR" },
                }
            )
        ).Is(201);

        Assert.Equal(
            ("adaptive", "selective", 0.8, "Grant", "EUR"),
            (
                (string)made["learner"],
                (string)made["feedback"],
                (double)made["breakEven"],
                (string)made["words"]["decision1"],
                (string)made["words"]["unit"]
            )
        );
        (await api.PutAsync(new { words = new { decision0 = "grant" } })).IsProblem(400, "invalid_value", "words");
        (await api.PutAsync(new { requireApproval = true })).IsProblem(400, "invalid_value", "requireApproval");
    }

    [Fact]
    public async Task A_what_if_records_nothing_and_a_preview_counts_what_would_change()
    {
        var api = await Services.DeploymentAsync(engine);
        (
            await api.UploadAsync(
                "history",
                "id,h,b,y\na,low,0.6,0\nb,low,0.7,0\nc,low,0.56,1\nd,low,0.55,\ne,low,0.9,1\n"
            )
        ).Is(200);

        var whatIf = (
            await api.SendAsync(
                "POST",
                "/what-if",
                new
                {
                    deployment = api.Name,
                    h = "low",
                    b = 0.62,
                }
            )
        ).Is(200);
        var preview = (await api.GetAsync($"{api.Path}/pin/preview?version=0")).Is(200);

        Assert.Equal(
            (0, 0.7, 5),
            ((int)whatIf["decision"], (double)whatIf["threshold"], (await api.InteractionsAsync()).Count)
        );
        Assert.Equal(
            (0.7, 0.5),
            ((double)preview["inUse"]["levels"][1]["threshold"], (double)preview["proposed"]["levels"][1]["threshold"])
        );
        Assert.Equal("""{"ones":1,"zeros":2,"unknown":1,"cases":4}""", preview["recent"]["toDecision1"].ToJsonString());
    }

    [Fact]
    public async Task The_logs_pages_tell_each_change_and_each_file_of_outcomes_once_and_in_order()
    {
        var api = await Services.DeploymentAsync(engine);
        (await api.UploadAsync("history", "id,h,b,y\na,low,0.1,\nb,low,0.2,\n")).Is(200);
        List<long> changes = [0, 1];
        for (var step = 0; step < 110; step++)
        {
            var change = step is < 55 or 81
                ? await api.UploadAsync("outcomes?correct=true", $"id,y\na,{step % 2}\nb,{step % 2}\n")
                : await api.PutAsync(new { description = $"{step}" });
            changes.Add((long)change.Is(200)["policyVersion"]);
        }

        List<long> told = [];
        for (var before = $"{long.MaxValue}"; before != ""; )
        {
            var page = (await api.GetAsync($"/console{api.Path}/log?before={before}")).Is(200).Text;
            told.AddRange(
                Regex.Matches(page, @"Version (\d+),").Select(line => long.Parse(line.Groups[1].Value, null))
            );
            before = Regex.Match(page, @"before=(\d+)").Groups[1].Value;
        }

        Assert.Equal(changes.OrderDescending(), told);
    }

    [Fact]
    public async Task A_signed_in_person_cannot_be_their_own_second_with_keys_that_they_make()
    {
        await using var issuer = new MockProvider();
        using var store = new Store(engine);
        await using var service = await store.HostAsync(issuer.Settings);
        Api As(string subject) => new(service, "ward", issuer.Token($$"""{"sub":"{{subject}}","roles":["admin"]}"""));
        static async Task<Api> WithNewKeyAsync(Api api) =>
            api with
            {
                Key = (string)(await api.SendAsync("POST", "/keys", new { role = "admin" })).Is(201)["key"],
            };
        var person = await As("one").CreateAsync(new { requireApproval = true });
        var key = await WithNewKeyAsync(person);
        Api[] guises = [person, key, await WithNewKeyAsync(key), await WithNewKeyAsync(person)];

        foreach (var (index, proposer) in guises.Index())
        {
            var proposed = await proposer.SendAsync(
                "PUT",
                $"{person.Path}/proposal",
                new { version = 0, reason = $"{index}" }
            );
            var approval = new { proposal = (long)proposed.Is(200)["proposal"]["id"] };
            Task<Reply> ApproveAsync(Api api) => api.SendAsync("POST", $"{api.Path}/proposal/approval", approval);

            foreach (var approver in guises)
                (await ApproveAsync(approver)).IsProblem(409, "approval_required");

            (await ApproveAsync(await WithNewKeyAsync(As("other")))).Is(200);
        }
    }

    [Fact]
    public async Task Under_approval_nothing_that_one_person_does_alters_the_rule()
    {
        using var store = new Store(engine);
        var (first, second) = (await store.KeyAsync("admin"), await store.KeyAsync("admin"));
        await using var service = await store.HostAsync();
        var (one, other) = (await new Api(service, "ward", first).CreateAsync(), new Api(service, "ward", second));
        async Task<double> ThresholdAsync() =>
            (double)(await one.DecideAsync($"{Guid.NewGuid()}", "low", 0.5)).Is(200)["threshold"];
        async Task<long> ProposeAsync(object proposal) =>
            (long)(await one.SendAsync("PUT", $"{one.Path}/proposal", proposal)).Is(200)["proposal"]["id"];
        static Task<Reply> ApproveAsync(Api api, long proposal) =>
            api.SendAsync("POST", $"{api.Path}/proposal/approval", new { proposal });

        (
            await one.PutAsync(
                new
                {
                    requireApproval = true,
                    utility = new { falsePositive = -7 },
                    reason = "Committee rules",
                }
            )
        ).Is(200);
        var import = (await one.UploadAsync("history", "id,h,b,y\na,low,0.9,0\n")).Is(200);
        (await one.PutAsync(new { learner = "monotone" })).Is(200);
        (await one.SendAsync("PUT", $"{one.Path}/pin", new { version = 2 })).IsProblem(409, "approval_required");
        (await one.SendAsync("DELETE", $"{one.Path}/pin")).IsProblem(409, "approval_required");
        (await one.PutAsync(new { requireApproval = false })).IsProblem(409, "approval_required");
        (await one.SendAsync("DELETE", $"{one.Path}?force=true")).IsProblem(409, "approval_required");
        var replaced = await ProposeAsync(new { version = 1, reason = "Harmless" });
        var proposal = await ProposeAsync(new { version = (long)import["policyVersion"], reason = "Learned more" });
        (await ApproveAsync(one, proposal)).IsProblem(409, "approval_required");
        (await ApproveAsync(other, replaced)).IsProblem(404, "unknown_proposal");
        Assert.Equal(0.5, await ThresholdAsync());

        var approved = (await ApproveAsync(other, proposal)).Is(200);
        Assert.Equal(approved.Text, (await ApproveAsync(other, proposal)).Is(200).Text);
        Assert.Equal(0.9, await ThresholdAsync());
        var entry = (await one.GetAsync($"{one.Path}/log?newestFirst=true&limit=1"))["items"][0];
        Assert.Equal(
            ("pin", "Learned more", true),
            (
                (string)entry["kind"],
                (string)entry["detail"]["reason"],
                (string)entry["by"] != (string)entry["detail"]["proposedBy"]
            )
        );

        var rejected = await ProposeAsync(new { endApproval = true, reason = "No longer needed" });
        (await other.SendAsync("DELETE", $"{one.Path}/proposal?reason=Still needed")).Is(200);
        (await ApproveAsync(other, rejected)).IsProblem(404, "unknown_proposal");
        (await ApproveAsync(other, await ProposeAsync(new { endApproval = true, reason = "Agreed now" }))).Is(200);
        (await one.SendAsync("DELETE", $"{one.Path}/pin?reason=Trial over")).Is(200);
        Assert.Null((await one.PolicyAsync())["pinned"]);
        await store.VerifyAsync();
    }

    [Fact]
    public async Task An_admin_makes_and_revokes_only_keys_within_their_own_reach()
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        static Task<Reply> MakeAsync(Api api, string role, string deployment = null) =>
            api.SendAsync("POST", "/keys", new { role, deployment });

        (await MakeAsync(new Api(service), "reader")).IsProblem(400, "invalid_value", "role");
        var first = (await MakeAsync(new Api(service), "admin")).Is(201);
        var admin = new Api(service, Key: (string)first["key"]);
        var limited = admin with { Key = (string)(await MakeAsync(admin, "admin", "default")).Is(201)["key"] };

        (await MakeAsync(limited, "admin")).IsProblem(403, "wrong_deployment");
        (await MakeAsync(limited, "reader", "other")).IsProblem(403, "wrong_deployment");
        (await limited.SendAsync("DELETE", $"/keys/{first["id"]}")).IsProblem(404, "unknown_key");
        var made = (await MakeAsync(limited, "reader", "default")).Is(201);
        var reader = admin with { Key = (string)made["key"] };
        (await reader.GetAsync("/keys")).IsProblem(403, "forbidden");
        Assert.Equal(
            (3, 2),
            (
                (await admin.GetAsync("/keys"))["items"].AsArray().Count,
                (await limited.GetAsync("/keys"))["items"].AsArray().Count
            )
        );

        (await limited.SendAsync("DELETE", $"/keys/{made["id"]}")).Is(204);
        await Eventually.TrueAsync(async () => (await reader.GetAsync("/policy")).Status == 401, "the key is revoked");
    }
}
