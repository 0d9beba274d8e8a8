using System.Diagnostics;

namespace Cutpoint.Tests.Commands;

public class ImportCommandTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task It_creates_the_deployment_only_for_a_sound_file_and_a_running_service_follows(Engine engine)
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service, "loans");
        string[] import =
        [
            "import",
            store.Write("loans.csv", "grade,b,y\nB,0.7,repaid\nA,0.9,lost\n"),
            "--deployment",
            "Loans",
            "--h",
            "grade",
            "--levels",
            "B,A",
            "--utility",
            "1,-4,0,0",
        ];

        Assert.Equal(2, (await store.RunAsync(import)).ExitCode);
        Assert.Equal(0L, store.Sql("SELECT COUNT(*) FROM deployments WHERE name = 'loans'"));
        Assert.Contains(
            "2 outcomes learned",
            (await store.RunAsync([.. import, "--positive", "repaid"])).Succeeded().Output
        );
        Assert.Contains(
            "2 already there",
            (await store.RunAsync([.. import, "--positive", "repaid"])).Succeeded().Output
        );

        await Eventually.TrueAsync(async () => await api.OutcomesAsync() == 2, "the service has the import");
        Assert.Equal([0.699999, 0.9], await api.ThresholdsAsync());
    }

    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Decisions_go_on_during_an_import_and_a_killed_one_leaves_nothing(Engine engine)
    {
        using var store = new Store(engine);
        await using var service = await store.HostAsync();
        var api = new Api(service);
        var file = store.Write("large.csv", Csv.History(200_000));
        long Staged() => (long)store.Sql("SELECT COUNT(*) FROM interactions WHERE import_id IS NOT NULL");

        using (var importer = Process.Start(Command.Cutpoint(["import", file], store.Settings)))
        {
            await Eventually.TrueAsync(() => Task.FromResult(Staged() > 0), "the import is under way");
            await api.TeachAsync("meanwhile", "low", 0.5, 1);
            importer.Kill();
            await importer.WaitForExitAsync();
        }

        Assert.InRange(Staged(), 1, 199_999);
        Assert.Equal((1, 1), ((await api.InteractionsAsync()).Count, await api.OutcomesAsync()));
        (await api.FeedbackAsync("0", 1)).IsProblem(404, "unknown_id");

        Assert.Equal((100, 100, 0, 0, 0), (await api.UploadAsync("history", Csv.History(100))).Tally());
        Assert.Equal((100, 101), (Staged(), await api.OutcomesAsync()));
    }
}
