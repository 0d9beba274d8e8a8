namespace Cutpoint.Tests.Commands;

public class UsageTests
{
    [Theory]
    [InlineData("replay FILE --utilty 1,-4,0,0", "'--utilty'", "--utility?")]
    [InlineData("replay --by-dat FILE", "'--by-dat'", "--by-date?")]
    [InlineData("replay FILE --levels A B", "'B'", "")]
    [InlineData("import FILE --dryrun", "'--dryrun'", "--dry-run?")]
    [InlineData("simulate --row=5", "'--row'", "--rows?")]
    [InlineData("keys create --rol admin", "'--rol'", "--role?")]
    [InlineData("imports lst", "'lst'", "list?")]
    [InlineData("demo --ulrs x", "'--ulrs'", "--urls?")]
    [InlineData("reply FILE", "'reply'", "replay?")]
    [InlineData("verify --everything", "'--everything'", "See --help")]
    public async Task An_unknown_word_is_refused_with_the_nearest_known_one(string line, string word, string nearest)
    {
        using var store = new Store(Engine.Sqlite);

        var run = await store.RunAsync(line.Replace("FILE", store.Write("cases.csv", Csv.History(5))).Split(' '));

        Assert.Equal((2, "", false), (run.ExitCode, run.Output, File.Exists(store.SqliteFile)));
        Assert.Contains(word, run.Error);
        Assert.Contains(nearest, run.Error);
    }

    [Fact]
    public async Task A_file_is_tried_imported_listed_and_undone()
    {
        using var store = new Store(Engine.Sqlite);
        var file = store.Write("cases.csv", Csv.History(5));

        var dry = (await store.RunAsync("import", "--dry-run", file, "--deployment", "ward")).Succeeded();
        Assert.Contains("5 outcomes learned", dry.Output);
        Assert.Equal(0L, store.Sql("SELECT (SELECT COUNT(*) FROM deployments) + (SELECT COUNT(*) FROM audit_events)"));

        (await store.RunAsync("import", file, "--deployment", "ward", "--positive", "0")).Succeeded();
        var undo = (await store.RunAsync("imports", "undo", "1", "--deployment", "ward")).Succeeded();
        var list = (await store.RunAsync("imports", "list", "--deployment", "ward")).Succeeded();

        Assert.Contains("5 cases removed", undo.Output);
        Assert.Contains("cases.csv  undone by version 2", list.Output);
        Assert.Contains("--positive '0'", list.Output);
    }
}
