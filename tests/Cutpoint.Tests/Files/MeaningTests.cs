namespace Cutpoint.Tests.Files;

/// <summary>What a column's values mean. Each test gives one column, with | between its cells.</summary>
public class MeaningTests
{
    [Theory]
    [InlineData("1|0|.|.a|.Z|<NA>|#NULL!|(null)|?|None|-", "", "10?????????")]
    [InlineData("1|0|.|None", "positive=1", "10??")]
    [InlineData("Sepsis|None|.", "positive=Sepsis", "10?")]
    [InlineData("+|-", "positive=+", "10")]
    [InlineData("Paid|Late", "positive=paid", "10")]
    [InlineData("Dead|Alive|", "negative=Dead", "01?")]
    [InlineData("2|1|2.0|9", "positive=2&negative=1&pending=9", "101?")]
    [InlineData("1|-1", "positive=1", "10")]
    [InlineData("yes|1|TRUE|no|0", "positive=1", "11100")]
    [InlineData("1|0|9", "pending=9", "10?")]
    [InlineData("Paid|Current", "positive=Paid&negative=Current", "10")]
    [InlineData("Paid|Settled|Default|Current", "positive=Paid, Settled&pending=Current", "110?")]
    [InlineData("Paid, late|Paid", "positive=Paid, late", "10")]
    [InlineData("Paid|Late, 30 days|Current|Lost", "positive=Paid&pending=Current,Late, 30 days", "1??0")]
    [InlineData("Default|Default", "positive=Paid&negative=Default", "00")]
    [InlineData("NA|EU", "positive=NA", "10")]
    [InlineData("1|0|#REF!|maybe", "skip-invalid=true", "10")]
    [InlineData("Paid|#REF!|Default", "positive=Paid&skip-invalid=true", "10")]
    [InlineData("1|1|99", "skip-invalid=true", "11")]
    public async Task Outcomes_are_read_as_they_are_meant(string cells, string options, string outcomes) =>
        Assert.Equal(outcomes, (await Reading.OfAsync(With("y", cells), options)).Outcomes);

    [Theory]
    [InlineData("y", "Paid|Current", "positive=Paid", "negative or pending")]
    [InlineData("y", "Paid|Late (16-30 days)", "positive=Paid", "negative or pending")]
    [InlineData("y", "Died|UNK", "negative=Died", "positive or pending")]
    [InlineData("y", "1|99", "positive=1", "negative or pending")]
    [InlineData("y", "1|0|2", "positive=1", "third value")]
    [InlineData("y", "Paid|Default|Default|Fraud", "positive=Paid", "'Default' (2), 'Paid' (1), 'Fraud' (1)")]
    [InlineData("y", "1|2|0", "positive=1&negative=2", "none of the lists")]
    [InlineData("y", "Default|Default", "positive=Paid", "negative='Default'")]
    [InlineData("y", "1|0", "positive=1&pending=1.0", "two meanings")]
    [InlineData("y", "1|1|1|2", "", "negative=VALUE")]
    [InlineData("y", "1|1|1|-1", "", "negative=VALUE")]
    [InlineData("y", "0|0|0|Died|Died", "", "positive=VALUE")]
    [InlineData("h", "1|1|1|1|2|5", "", "levels=1,2,3,4,5")]
    [InlineData("h", "0|1|1|10|99", "", "levels=0,1,2,3,4,5,6,7,8,9,10")]
    [InlineData("h", "low|high|medium|medium", "", "levels=")]
    [InlineData("h", "low|high", "complement=h", "no complement")]
    [InlineData("b", "0.2|0.5|0.8|0.9|-1.3|2.4", "", "logit=b")]
    [InlineData("b", "0.1|0.2|0.2|0.3|0.3|0.4|0.5|0.6|0.7|0.8|0.9|1.1|1.6|4.2", "", "percent=b")]
    [InlineData("b", "0|1|1|1|35", "", "percent=b")]
    [InlineData("b", "705|640", "", "points=P,ODDS,DOUBLE")]
    [InlineData("b", "705|640|98", "percent=b", "points=P,ODDS,DOUBLE")]
    [InlineData("b", "0.5", "percent=b&logit=b", "two scales")]
    [InlineData("b", "600", "points=600,0,20", "odds above 0")]
    public async Task A_column_in_doubt_is_refused_whole_and_skipping_is_no_way_out(
        string column,
        string cells,
        string options,
        string advice
    )
    {
        foreach (var skipping in new[] { "", "&skip-invalid=true" })
        {
            var message = await Reading.RefusalAsync(With(column, cells), options + skipping);

            Assert.Contains(advice, message);
            Assert.DoesNotContain("skip-invalid", message);
        }
    }

    [Theory]
    [InlineData("0.2|62%", "complement=b", new[] { 800_000, 380_000 })]
    [InlineData("20|100", "percent=b&complement=b", new[] { 800_000, 0 })]
    [InlineData("0|-2,1972246|0.5|-999", "logit=b", new[] { 500_000, 100_000, 622_459 })]
    [InlineData("2.1972246", "logit=b&complement=b", new[] { 100_000 })]
    [InlineData("600|588|620|9999|0|1,024", "points=600,50,20", new[] { 980_392, 970_578, 990_099 })]
    [InlineData("520", "points=500,1,-20", new[] { 333_333 })]
    [InlineData("0.2|0.4|0.6|0.8|-1|99|-999", "", new[] { 200_000, 400_000, 600_000, 800_000 })]
    [InlineData("0.2|0.4|0.6|0.8|85", "", new[] { 200_000, 400_000, 600_000, 800_000 })]
    public async Task Scores_become_chances_and_codes_for_no_score_are_bad_rows(
        string cells,
        string options,
        int[] chances
    ) =>
        Assert.Equal(
            chances,
            (await Reading.OfAsync(With("b", cells), $"{options}&skip-invalid=true")).Rows.Select(row => row.Case.B)
        );

    [Fact]
    public async Task The_complement_of_a_confidence_finds_its_level_at_an_edge()
    {
        var read = await Reading.OfAsync(With("h", "0.75|0.9|0"), "complement=h");

        Assert.Equal(
            [(1, 250_000), (0, 100_000), (3, 1_000_000)],
            read.Rows.Select(row => (row.Case.Level, row.Case.H.Value))
        );
    }

    [Fact]
    public async Task Skipping_is_advised_only_if_a_row_would_be_left()
    {
        Assert.Contains("skip-invalid", await Reading.RefusalAsync(With("b", "n/a|0.5")));
        Assert.DoesNotContain("skip-invalid", await Reading.RefusalAsync(With("b", "n/a|n/a")));
    }

    [Theory]
    [InlineData("inf")]
    [InlineData("unsure")]
    public async Task A_word_among_numeric_confidences_is_not_answered_with_advice_to_list_levels(string word)
    {
        var message = await Reading.RefusalAsync(With("h", $"0.2|0.4|0.9|{word}"));

        Assert.Contains($"'{word}' is not a probability", message);
        Assert.DoesNotContain("levels=", message);
    }

    [Fact]
    public async Task Decisions_that_are_coded_1_and_2_are_not_all_taken_as_yes() =>
        Assert.Contains(
            "in doubt",
            await Reading.RefusalAsync("h,b,y,action\nlow,0.5,2,1\nlow,0.5,1,2\n", "positive=2&negative=1")
        );

    [Theory]
    [InlineData(2, true)]
    [InlineData(16, false)]
    public async Task Skipped_rows_with_other_outcomes_get_a_warning(int goodOfTwentySkipped, bool warns)
    {
        var kept = Enumerable.Range(0, 200).Select(row => $"low,0.5,{(row % 5 == 0 ? 0 : 1)}\n");
        var skipped = Enumerable.Range(0, 20).Select(row => $"low,,{(row < goodOfTwentySkipped ? 1 : 0)}\n");

        var read = await Reading.OfAsync("h,b,y\n" + string.Concat(kept.Concat(skipped)), "skip-invalid=true");

        Assert.Equal(
            warns,
            read.Tally.Warnings()
                .Any(warning => warning.Message.Contains("10% of 20") && warning.Message.Contains("80% of the 200"))
        );
        Assert.Equal(warns, read.Tally.Warnings().Any());
        Assert.Equal([new("1", 1, 160), new("0", 0, 40)], read.Tally.OutcomeValues);
    }

    private static string With(string column, string cells)
    {
        string[] names = ["h", "b", "y"];
        string Row(string cell) =>
            string.Join(';', names.Zip(["low", "0.5", "1"], (name, usual) => name == column ? cell : usual));

        return string.Join('\n', cells.Split('|').Select(Row).Prepend("h;b;y"));
    }
}
