namespace Cutpoint.Tests.Processes;

public class ReplicaTests
{
    [Fact]
    public async Task Replicas_start_together_and_survive_being_killed_under_load()
    {
        using var store = new Store(Engine.Postgres);
        await KillUnderLoadAsync(store);
    }

    [Fact]
    public async Task So_they_do_behind_pgbouncer_in_transaction_mode()
    {
        using var store = new Store(Engine.Postgres);
        using var pooler = await PgBouncer.StartAsync(store);
        await KillUnderLoadAsync(store);
    }

    [Fact]
    public async Task A_deployment_made_again_is_another_deployment_on_every_replica()
    {
        using var store = new Store(Engine.Postgres);
        await using var one = await store.ServeAsync();
        await using var two = await store.ServeAsync();
        var here = await new Api(one, "ward").CreateAsync();
        var there = new Api(two, "ward");

        for (var round = 0; round < 20; round++)
        {
            // Two rounds with the same levels, then others; and the other replica is first asked to decide, or to take
            // feedback.
            var level = $"level {round / 2}";
            (await here.SendAsync("DELETE", $"{here.Path}?force=true")).Is(204);
            await here.CreateAsync(new { levels = new[] { level } });

            var answer = (await (round % 4 < 2 ? there : here).DecideAsync("a", level, 0.7)).Is(200);
            var feedback = (await there.FeedbackAsync("a", 0)).Is(200);

            Assert.Equal(
                (0.5, 0, 1, false),
                (
                    (double)answer["threshold"],
                    (int)answer["policyVersion"],
                    (int)feedback["policyVersion"],
                    (bool)feedback["duplicate"]
                )
            );
        }

        Assert.Equal(1L, store.Sql("SELECT COUNT(*) FROM interactions"));
        await store.VerifyAsync();
    }

    [Fact]
    public async Task The_same_case_on_two_replicas_at_once_has_one_answer_and_counts_once()
    {
        using var store = new Store(Engine.Postgres);
        await using var one = await store.ServeAsync();
        await using var two = await store.ServeAsync();
        Api[] apis = [new(one), new(two)];

        var replies = await Task.WhenAll(
            Enumerable
                .Range(0, 400)
                .Select(async i =>
                {
                    var number = i % 2 == 0 ? i / 4 : 99 - (i / 4);
                    return (
                        Decision: (await apis[i % 2].DecideAsync($"c{number}", "low", number / 100.0)).Is(200),
                        Feedback: (await apis[1 - (i % 2)].FeedbackAsync($"c{number}", number % 2)).Is(200)
                    );
                })
        );

        Assert.Equal(
            (100, 100),
            (
                replies.DistinctBy(reply => reply.Decision.Text).Count(),
                replies.Count(reply => !(bool)reply.Feedback["duplicate"])
            )
        );
        await store.VerifyAsync();
    }

    private static async Task KillUnderLoadAsync(Store store)
    {
        Service[] replicas = [store.Launch(), store.Launch(), store.Launch()];
        List<Service> started = [.. replicas];
        try
        {
            await Task.WhenAll(replicas.Select(replica => replica.ReadyAsync()));
            var load = new Load(0, random => new Api(replicas[random.Next(replicas.Length)]));
            for (var victim = 0; victim < 2; victim++)
            {
                await load.MoreOutcomesAsync(300);
                await replicas[victim].KillAsync();
                started.Add(replicas[victim] = store.Launch());
                await replicas[victim].ReadyAsync();
            }

            await store.VerifyAsync();
            await load.StopAsync();
            foreach (var replica in replicas)
                await load.CheckAsync(new Api(replica));
            await store.VerifyAsync();
        }
        finally
        {
            foreach (var replica in started)
                await replica.DisposeAsync();
        }
    }
}
