using Cutpoint.Core;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.Extensions.DependencyInjection;

namespace Cutpoint.Tests.Formats;

public class CaseOnRecordTests
{
    [Theory]
    [MemberData(nameof(Store.Engines), MemberType = typeof(Store))]
    public async Task Every_small_column_comes_back_as_it_was_stored_also_at_its_ends(Engine engine)
    {
        var random = new Random(1);
        T AnyOf<T>(params T[] values) => values[random.Next(values.Length)];
        int? Probability() => AnyOf<int?>(null, 0, 1, Millionths.One, random.Next(Millionths.One));
        bool? Flag() => AnyOf<bool?>(null, false, true);
        var rows = Enumerable
            .Range(0, 500)
            .Select(row => new Interaction
            {
                DeploymentId = 1,
                Id = $"{row}",
                CreatedAt = row,
                CreatedBy = "test",
                Level = AnyOf(0, 1, Levels.MaxCount - 1, Levels.WithoutH),
                H = Probability(),
                B = Probability() ?? 0,
                Probability = Probability(),
                Chance = Probability(),
                Scores = AnyOf(null, "[]"),
                ShowShare = Probability(),
                Stretch = AnyOf<int?>(null, 0, int.MaxValue),
                ImportId = AnyOf<long?>(null, 7),
                DecidedAt = AnyOf<long?>(null, -1),
                Decision = Flag(),
                Action = Flag(),
                Y = Flag(),
                Blind = Flag(),
                Unasked = Flag(),
                Withheld = Flag(),
            })
            .ToList();
        using var store = new Store(engine);
        await using var services = await store.OpenAsync(mustExist: false);
        await using var context = services.GetRequiredService<Database>().CreateContext();
        context.AddRange(rows);
        await context.SaveChangesAsync();

        var cases = services.GetRequiredService<CaseStore>();
        var read = await cases.All(deploymentId: 1, default).ToListAsync();
        var withoutScores = await cases.All(deploymentId: 1, default, withScores: false).ToListAsync();

        Assert.Equal(rows.Select(CaseOnRecord.Of), read);
        Assert.Equal(read.Select(each => each with { OtherScores = null }), withoutScores);
        Assert.All(rows.Zip(read, (row, stored) => (row, stored.Case)), pair =>
        {
            var (row, each) = pair;
            Assert.Equal(
                (row.Level, row.H, row.B, row.Probability ?? 0),
                (each.Level, each.H, each.B, each.Probability)
            );
            Assert.Equal(row.Chance, each.Chance);
            Assert.Equal(new Stretch(row.Stretch ?? 0, row.ShowShare ?? 0), each.Stretch);
            Assert.Equal((row.Decision, row.Action, row.Y), (each.Decision, each.Action, each.Y));
            Assert.Equal((row.Blind is true, row.Unasked is true), (each.IsBlind, each.IsUnasked));
            Assert.Equal(row.Withheld is true, each.IsWithheld);
            Assert.Equal(row.ImportId is null || row.DecidedAt is not null, each.IsDated);
        });
    }
}
