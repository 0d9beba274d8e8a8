using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Warnings;
using static Cutpoint.Testing.RareWorld;

namespace Cutpoint.Core.Tests;

public class PlausibilityTests(ITestOutputHelper output)
{
    private static readonly (double BaseRate, int Rows)[] Files =
    [
        (0.5, 1000),
        (0.5, 4000),
        (0.15, 3000),
        (0.9, 4000),
        (0.02, 10_000),
        (0.98, 10_000),
    ];

    /// <summary>The checks have no rule for any one of these.</summary>
    private static readonly Dictionary<string, Func<List<Judged>, IEnumerable<Judged>>> Spoilers = new()
    {
        ["h and b swapped"] = Each(row => row with { H = row.B, B = row.H }),
        ["b and y swapped"] = Each(row => row with { B = row.Y ? 1 : 0, Y = row.B > 0.5 }),
        ["y shifted by a row"] = rows => rows.Zip(rows.Skip(1), (row, next) => row with { Y = next.Y }),
        ["b shifted by a row"] = rows => rows.Zip(rows.Skip(1), (row, next) => row with { B = next.B }),
        ["h shifted by a row"] = rows => rows.Zip(rows.Skip(1), (row, next) => row with { H = next.H }),
        ["b sorted alone"] = rows => rows.Zip(rows.Select(row => row.B).Order(), (row, b) => row with { B = b }),
        ["y shifted in the second half"] = rows =>
            rows.Select((row, index) => 2 * index < rows.Count ? row : row with { Y = rows[index - 1].Y }),
        ["b constant"] = rows => rows.Select(row => row with { B = rows[0].B }),
        ["h constant"] = rows => rows.Select(row => row with { H = rows[0].H }),
        ["y all 0"] = Each(row => row with { Y = false }),
        ["y all 1"] = Each(row => row with { Y = true }),
        ["y reversed"] = Each(row => row with { Y = !row.Y }),
        ["b reversed"] = Each(row => row with { B = 1 - row.B }),
        ["h reversed"] = Each(row => row with { H = 1 - row.H }),
        ["b / 100"] = Each(row => row with { B = row.B / 100 }),
        ["b / 2"] = Each(row => row with { B = row.B / 2 }),
        ["b × 3"] = Each(row => row with { B = Math.Min(1, 3 * row.B) }),
        ["b + 0.2"] = Each(row => row with { B = Math.Min(1, row.B + 0.2) }),
        ["b squared"] = Each(row => row with { B = row.B * row.B }),
        ["root of b"] = Each(row => row with { B = Math.Sqrt(row.B) }),
        ["b taken for log-odds"] = Each(row => row with { B = Logistic(row.B) }),
        ["b as its rank"] = rows =>
            rows.OrderBy(row => row.B).Select((row, rank) => row with { B = (rank + 0.5) / rows.Count }),
        ["b rounded to a label"] = Each(row => row with { B = Math.Round(row.B) }),
        ["a fifth of b set to 0"] = rows => rows.Select((row, index) => index % 5 == 0 ? row with { B = 0 } : row),
        ["h / 100"] = Each(row => row with { H = row.H / 100 }),
        ["h / 10"] = Each(row => row with { H = row.H / 10 }),
        ["h taken for log-odds"] = Each(row => row with { H = Logistic(row.H) }),
        ["two thirds of y = 0 dropped"] = rows => rows.Where((row, index) => row.Y || index % 3 == 0),
        ["two thirds of y = 1 dropped"] = rows => rows.Where((row, index) => !row.Y || index % 3 == 0),
    };

    [Fact]
    public void A_spoiled_file_whose_rule_does_clear_harm_gets_a_warning()
    {
        var runs = (
            from file in Files.AsParallel()
            from seed in Enumerable.Range(0, 2)
            let world = RareWorlds.At(file.BaseRate)
            let sound = world.Sample(file.Rows, seed)
            let later = world.Sample(4000, seed + 1000)
            from spoiler in Spoilers
            let read = Read([.. spoiler.Value(sound)])
            where IsClearlyWorse(read, later, world.Utility)
            select (Name: $"{spoiler.Key} at {file}", Codes: CodesOf(read, world.Utility))
        ).ToList();

        // The warning about the levels says nothing against the file, so it earns no credit.
        var missed = runs.FindAll(run => run.Codes.TrueForAll(code => code == LevelUse.Code));
        output.WriteLine($"{missed.Count} of {runs.Count} missed: {string.Join("; ", missed.Select(run => run.Name))}");
        Assert.InRange(runs.Count, 100, int.MaxValue);
        Assert.InRange(missed.Count, 0, 0.05 * runs.Count);
    }

    [Fact]
    public void Few_sound_files_are_doubted_although_their_models_are_a_little_off()
    {
        var doubted = (
            from baseRate in new[] { 0.002, 0.02, 0.2, 0.5, 0.9, 0.98 }.AsParallel()
            from rows in new[] { 50, 400, 5000 }
            from people in RareWorlds.People
            from seed in Enumerable.Range(0, 3)
            let world = new RareWorld(people.Name, baseRate, people.Says)
            let centre = Logit(baseRate)
            let off = world
                .Sample(rows, seed)
                .ConvertAll(row =>
                    row with
                    {
                        B = Logistic(centre + (0.3 * (seed - 1)) + ((1.15 - (0.15 * seed)) * (Logit(row.B) - centre))),
                    }
                )
            select CodesOf(Read(off), world.Utility).Except([LevelUse.Code]).Any()
        ).ToList();

        output.WriteLine($"{doubted.Count(each => each)} of {doubted.Count} doubted");
        Assert.InRange(doubted.Count(each => each), 0, 0.05 * doubted.Count);
    }

    [Theory]
    [InlineData(0.002, 60_000)]
    [InlineData(0.02, 8000)]
    [InlineData(0.98, 8000)]
    public void A_reversed_score_and_a_useless_one_are_told_apart_at_any_base_rate(double baseRate, int rows)
    {
        var world = RareWorlds.At(baseRate);
        var sound = world.Sample(rows, seed: 7);
        var reversed = Read([.. Spoilers["b reversed"](sound)]);
        var useless = Read([.. Spoilers["b shifted by a row"](sound)]);

        Assert.Empty(CodesOf(Read(sound), world.Utility));
        Assert.Contains("rate_falls_with_b", CodesOf(reversed, world.Utility));
        Assert.StartsWith("The score is reversed", VerdictOf(reversed, world.Utility, "model").Text);
        Assert.Equal("score_uninformative", CodesOf(useless, world.Utility)[0]);
        Assert.Equal(10, Calibration.Of(useless.Summarise()).Bins.Count);
        Assert.InRange(
            Calibration.Of(useless.Summarise()).MeanError.Value / Math.Min(baseRate, 1 - baseRate),
            0.6,
            1.1
        );
    }

    [Fact]
    public void A_model_that_is_far_off_is_doubted_first_and_its_gain_is_still_told()
    {
        var verdict = VerdictOf(
            Read([.. Spoilers["b / 2"](RareWorlds.At(0.5).Sample(2000, seed: 1))]),
            Utility.Default
        );

        Assert.Matches(
            "^Check the file first. The outcomes are far from .* If the file is right, the best learner, pooled, gained",
            verdict.Text
        );
        Assert.DoesNotContain("Choose", verdict.Text);
        Assert.Equal("pooled", verdict.Recommended);
    }

    [Fact]
    public void No_learner_is_chosen_where_acting_on_all_does_as_well()
    {
        // The model is a little too low for a break-even that every case is above.
        var data = new Truth("all pay", (_, b) => 0.55 + (0.1 * b)).Sample(3000);
        data = data with { Cases = data.Cases.ConvertAll(past => past with { B = 450_000 + (past.B / 8) }) };

        var verdict = VerdictOf(data, Utility.Default);

        Assert.Empty(Plausibility.Doubts(data.Summarise()));
        Assert.StartsWith("No learner is recommended, because acting on every case did as well", verdict.Text);
        Assert.Equal((null, false), (verdict.Recommended, verdict.BeatsModel));
    }

    [Fact]
    public void A_heap_on_one_far_off_probability_is_named()
    {
        var rows = RareWorlds
            .At(0.3)
            .Sample(4000, seed: 2)
            .Select((row, index) => index % 40 == 0 ? row with { B = 0 } : row);

        var doubt = Assert.Single(Plausibility.Doubts(Read([.. rows]).Summarise()));

        Assert.Contains("of 100 have the outcome 1, against an expected 0%", doubt.Message);
        Assert.Contains("no score", doubt.Advice);
    }

    private static Func<List<Judged>, IEnumerable<Judged>> Each(Func<Judged, Judged> spoil) =>
        rows => rows.Select(spoil);

    private static Dataset Read(List<Judged> rows)
    {
        var levels = FittedLevels.For(rows.ConvertAll(row => (Millionths.FromProbability(row.H, "h"), 1L)));
        return new Dataset(levels, rows.ConvertAll(row => row.In(levels) with { P = row.Y ? 1 : 0 }));
    }

    private static List<string> CodesOf(Dataset data, Utility utility) =>
        Catalogue
            .Inspect(new Inspection(data.AsSample(utility), rule: null, today: 0), Places.Import)
            .ConvertAll(warning => warning.Code);

    private static Verdict VerdictOf(Dataset data, Utility utility, string learner = "pooled") => new Replay(
            data,
            data.Summarise(),
            new()
            {
                Utility = utility,
                Learners = [learner],
                InOrder = true,
            }
        ).Run().Verdict;

    /// <summary>On sound later cases, the rule throws away a quarter of what the model is worth over acting on all or none.</summary>
    private static bool IsClearlyWorse(Dataset read, List<Judged> later, Utility utility)
    {
        var learner = Learner.Create(
            read.Summarise().ToCounts(utility),
            new LearnerSettings(LearnerKind.Adaptive.NewestFor(read.Levels), utility)
        );
        var cases = later.ConvertAll(row => row.In(read.Levels));
        double GainOf(Func<PastCase, bool> acts) => Regression.GainOf([.. cases.Select(acts)], cases, utility);

        return GainOf(past => learner.RuleFor(past.Level).Accepts(past.B))
            < Math.Max(GainOf(_ => true), GainOf(_ => false)) / 4;
    }
}
