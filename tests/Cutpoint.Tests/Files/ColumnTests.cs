namespace Cutpoint.Tests.Files;

/// <summary>A column means one thing, and a cell is what it seems.</summary>
public class ColumnTests
{
    [Theory]
    [InlineData("hidden-rows", "011", "hidden or filtered rows (2)")]
    [InlineData("formulas-empty", "???", "formulas without a value (3)")]
    [InlineData("formulas-zero", "000", "All 3 formulas of the sheet have the value 0")]
    public async Task A_workbook_is_read_whole_and_what_it_hides_is_told(string name, string outcomes, string note)
    {
        var read = await Reading.OfAsync(await WorkbookAsync(name));

        Assert.Equal(outcomes, read.Outcomes);
        Assert.Contains(note, Assert.Single(read.Notes, each => each.Contains("sheet")));
    }

    [Fact]
    public async Task A_score_that_is_an_uncalculated_formula_is_refused_with_its_cause() =>
        Assert.Contains(
            "recalculate it",
            await Reading.RefusalAsync(await WorkbookAsync("formulas-empty"), "b=y&y=days&positive=40&negative=12,3")
        );

    [Fact]
    public async Task A_column_given_as_the_outcome_is_not_the_action_too() =>
        Assert.Null(Assert.Single((await Reading.OfAsync("h,b,action\nlow,0.5,1\n", "y=action")).Rows).Case.Action);

    [Theory]
    [InlineData("0,999", 5, 10)]
    [InlineData("1,2,9001,9002", 6, 24)]
    [InlineData("100", 40, 40)]
    [InlineData("100", 2, 0)]
    [InlineData("750", 200, 0)]
    public async Task Only_a_heap_far_from_all_other_points_is_a_code_for_no_score(
        string scores,
        int times,
        int skipped
    )
    {
        var real = Enumerable.Range(450, 301).Select(points => $"{points}");
        var extra = scores.Split(',').SelectMany(score => Enumerable.Repeat(score, times));

        var read = await Reading.OfAsync(
            "h,b,y\n" + string.Concat(real.Concat(extra).Select(b => $"low,{b},1\n")),
            "points=600,19,500&skip-invalid=true"
        );

        Assert.Equal(skipped, read.Tally.Skipped);
    }

    [Fact]
    public async Task A_scorecard_of_few_scores_keeps_them_all()
    {
        var rows = "300,560,580,600,620,850".Split(',').SelectMany(score => Enumerable.Repeat($"low,{score},1\n", 20));

        Assert.Equal(120, (await Reading.OfAsync("h,b,y\n" + string.Concat(rows), "points=600,19,50")).Rows.Count);
    }

    private static Task<byte[]> WorkbookAsync(string name) =>
        File.ReadAllBytesAsync(
            Path.Combine(Needs.Repository, "tests", "Cutpoint.Tests", "Files", "Workbooks", $"{name}.xlsx")
        );
}
