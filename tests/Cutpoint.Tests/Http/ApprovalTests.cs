using System.Text.Json.Nodes;

namespace Cutpoint.Tests.Http;

/// <summary>What decides is exactly what the second person saw.</summary>
public class ApprovalTests
{
    private static readonly string[] Levels = ["very low", "low", "high", "very high"];

    [Fact]
    public async Task Exploring_that_was_off_for_the_approver_stays_off_until_more_is_approved()
    {
        await using var team = await Team.StartAsync();
        var exploring = await team.ChangeAsync(new { explorationRate = 1 });
        await team.ChangeAsync(new { explorationRate = 0 });
        await team.ProposeAsync(exploring);

        var seen = await team.PreviewAsync();
        await team.ApproveAsync(seen);
        await team.ChangeAsync(new { explorationRate = 1 });

        Assert.Equal((0, 0), ((double)seen["proposed"]["explorationRate"], await team.GrantsBelowThresholdAsync()));
        await team.ProposeAsync(exploring);
        await team.ChangeAsync(new { explorationRate = 0 });
        seen = await team.PreviewAsync();
        await team.ApproveAsync(seen);
        Assert.Equal((1, 0), ((double)seen["proposed"]["explorationRate"], await team.GrantsBelowThresholdAsync()));
        await team.ChangeAsync(new { explorationRate = 1 });
        Assert.InRange(await team.GrantsBelowThresholdAsync(), 1, 40);
        await team.Store.VerifyAsync();
    }

    [Fact]
    public async Task New_words_wait_for_an_approver_who_is_shown_them()
    {
        await using var team = await Team.StartAsync();
        var admin = team.Admin;

        var swapped = (await admin.PutAsync(new { words = new { decision1 = "Decline", decision0 = "Grant" } })).Is(
            200
        );

        Assert.Equal(
            ("Grant", "Decline"),
            ((string)swapped["words"]["decision1"], (string)swapped["pendingWords"]["decision1"])
        );
        Assert.Contains("grant if the model says", (await admin.GetAsync($"/console{admin.Path}")).Is(200).Text);
        await team.ProposeAsync(version: 0);
        Assert.Contains("The words change.", (await team.Approver.GetAsync($"/console{admin.Path}/rule")).Is(200).Text);
        await team.ApproveAsync(await team.PreviewAsync());
        var approved = (await admin.GetAsync(admin.Path)).Is(200);
        Assert.Equal(("Decline", null), ((string)approved["words"]["decision1"], approved["pendingWords"]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Whatever_one_admin_does_every_case_is_decided_and_worded_as_in_the_last_approved_preview(int seed)
    {
        await using var team = await Team.StartAsync();
        var random = new Random(seed);
        var approved = (await team.Admin.PolicyAsync())["pinned"];
        var approvals = 0;
        for (var step = 0; step < 200; step++)
        {
            await AnyRequestAsync(team.Admin, random, step);
            if (random.Next(4) == 0 && await team.PreviewAsync() is { } seen)
            {
                // The admin goes on while the approver reads.
                await AnyRequestAsync(team.Admin, random, step);
                if (await team.TryApproveAsync(seen))
                {
                    approved = seen["proposed"];
                    approvals++;
                }
            }

            var level = random.Next(Levels.Length);
            var b = Math.Round(random.NextDouble(), 2);
            AssertAsApproved(approved, level, b, (await team.Admin.DecideAsync($"{step}", Levels[level], b)).Is(200));
            Assert.Equal(
                approved["words"].ToJsonString(),
                (await team.Admin.GetAsync(team.Admin.Path))["words"].ToJsonString()
            );
        }

        Assert.InRange(approvals, 5, 200);
        await team.Store.VerifyAsync();
    }

    private static void AssertAsApproved(JsonNode approved, int level, double b, Reply answer)
    {
        var threshold = (double)approved["levels"][level]["threshold"];
        var mostExploring = b <= (double?)approved["exploreAbove"] ? 0 : (double)approved["explorationRate"];
        Assert.Equal(threshold, (double)answer["threshold"]);
        Assert.InRange((double)answer["probability"], b > threshold ? 1 : 0, b > threshold ? 1 : mostExploring);
        Assert.Equal(b > threshold || (bool)answer["exploratory"], (int)answer["decision"] == 1);
    }

    /// <summary>It may be refused, but must not fail.</summary>
    private static async Task AnyRequestAsync(Api admin, Random random, int step)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var policy = await admin.PolicyAsync();
        var version = random.Next((int)policy["policyVersion"] + 1);
        var names = Any<string[]>(["Grant", "Decline"], ["Decline", "Grant"], ["", ""]);
        var history = $"id,h,b,y,decided_at\nf{step},{Any(Levels)},0.{random.Next(10)},{Any(0, 1)},2024-01-31\n";
        var request = random.Next(20) switch
        {
            < 4 => admin.PutAsync(new { explorationRate = Any(0, 0.1, 1) }),
            4 => admin.PutAsync(new { exploreAbove = Any(0, 0.3, 0.6) }),
            5 => admin.PutAsync(new { words = new { decision1 = names[0], decision0 = names[1] } }),
            6 => admin.PutAsync(
                new
                {
                    words = new
                    {
                        outcome1 = names[0],
                        outcome0 = names[1],
                        h = names[0],
                    },
                }
            ),
            7 => admin.PutAsync(new { utility = new { falsePositive = Any(-1, -4, -9) } }),
            8 => admin.PutAsync(new { feedback = Any("full", "selective", "selective"), horizonDays = Any(0, 30) }),
            9 => admin.PutAsync(
                new
                {
                    startFrom = Any("clinic", "lender"),
                    horizonDays = 0,
                    explorationRate = 1,
                }
            ),
            10 => admin.PutAsync(new { learner = Any("pooled", "adaptive"), requireApproval = Any(true, false) }),
            11 => admin.UploadAsync("history", history),
            12 => admin.FeedbackAsync($"{random.Next(step + 1)}", Any(0, 1), action: 1, correct: true),
            13 => admin.SendAsync(
                "DELETE",
                admin.Path + Any("/pin", "/proposal", "?force=true", $"/imports/{version}")
            ),
            14 => admin.SendAsync("PUT", $"{admin.Path}/pin", new { version }),
            15 => admin.SendAsync(
                "POST",
                $"{admin.Path}/proposal/approval",
                new { proposal = (long?)policy["proposal"]?["id"] ?? version }
            ),
            _ => admin.SendAsync("PUT", $"{admin.Path}/proposal", new { version, reason = "Please" }),
        };
        Assert.InRange((await request).Status, 200, 499);
    }

    /// <summary>A lender's deployment under approval, and its two admins.</summary>
    private sealed record Team(Store Store, Api Admin, Api Approver) : IAsyncDisposable
    {
        public static async Task<Team> StartAsync()
        {
            var store = new Store(Engine.Sqlite);
            var first = await store.KeyAsync("admin");
            var second = await store.KeyAsync("admin");
            var admin = new Api(await store.HostAsync(), "loans", first);
            await admin.CreateAsync(
                new
                {
                    startFrom = "lender",
                    horizonDays = 0,
                    explorationRate = 0.05,
                    requireApproval = true,
                }
            );
            return new Team(store, admin, admin with { Key = second });
        }

        public async Task<long> ChangeAsync(object settings) =>
            (long)(await Admin.PutAsync(settings)).Is(200)["policyVersion"];

        public async Task ProposeAsync(long version) =>
            (await Admin.SendAsync("PUT", $"{Admin.Path}/proposal", new { version, reason = "Please" })).Is(200);

        /// <summary>Of the proposal that waits, if any.</summary>
        public async Task<Reply> PreviewAsync() =>
            (await Approver.PolicyAsync())["proposal"] is { } proposal
                ? (await Approver.GetAsync($"{Admin.Path}/pin/preview?version={proposal["version"]}")).Is(200)
                : null;

        public async Task<bool> TryApproveAsync(Reply preview)
        {
            var approval = new { proposal = (long)preview["proposal"] };
            return (await Approver.SendAsync("POST", $"{Admin.Path}/proposal/approval", approval)).Status == 200;
        }

        public async Task ApproveAsync(Reply preview) => Assert.True(await TryApproveAsync(preview));

        /// <summary>Of forty cases.</summary>
        public async Task<int> GrantsBelowThresholdAsync()
        {
            var asked = Enumerable.Range(0, 40).Select(_ => Admin.DecideAsync($"{Guid.NewGuid()}", "low", 0.79));
            return (await Task.WhenAll(asked)).Sum(answer => (int)answer.Is(200)["decision"]);
        }

        public async ValueTask DisposeAsync()
        {
            await Admin.Service.DisposeAsync();
            Store.Dispose();
        }
    }
}
