using System.Text;
using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Timing;
using Cutpoint.Features.Backtests;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Dates;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Tests.Files;

public class DateTests
{
    [Theory]
    [InlineData("2024-12-31", "2024-12-31 00:00:00")]
    [InlineData("2024-12-31T08:30", "2024-12-31 08:30:00")]
    [InlineData("2024-12-31 08:30:15.1234567", "2024-12-31 08:30:15")]
    [InlineData("2024-12-31T23:30:00-05:00", "2025-01-01 04:30:00")]
    [InlineData("2024-12-31 00:30:00+01", "2024-12-30 23:30:00")]
    [InlineData("2024-12-31T08:30:00+0530", "2024-12-31 03:00:00")]
    [InlineData("2024-12-31 08:30:00 UTC", "2024-12-31 08:30:00")]
    [InlineData("2024/12/31", "2024-12-31 00:00:00")]
    [InlineData("20241231", "2024-12-31 00:00:00")]
    [InlineData("31/12/2024", "2024-12-31 00:00:00")]
    [InlineData("31.12.24 17:05", "2024-12-31 17:05:00")]
    [InlineData("12/31/2024 12:05 AM", "2024-12-31 00:05:00")]
    [InlineData("12/31/98 1:05:09 pm", "1998-12-31 13:05:09")]
    [InlineData("3/3/2024", "2024-03-03 00:00:00")]
    [InlineData("31DEC2024", "2024-12-31 00:00:00")]
    [InlineData("31dec2024:08:30:00", "2024-12-31 08:30:00")]
    [InlineData("31-Dec-24", "2024-12-31 00:00:00")]
    [InlineData("1 September 2024", "2024-09-01 00:00:00")]
    [InlineData("Sept. 1, 2024", "2024-09-01 00:00:00")]
    [InlineData("Dec-2011", "2011-12-01 00:00:00")]
    [InlineData("Dec-11", "2011-12-01 00:00:00")]
    [InlineData("2011-12", "2011-12-01 00:00:00")]
    [InlineData("2011m12", "2011-12-01 00:00:00")]
    [InlineData("12/2011", "2011-12-01 00:00:00")]
    public void A_date_is_read_as_its_tool_wrote_it(string text, string utc) =>
        Assert.Equal(utc, $"{Timestamp.ToUtc(DateText.Parse(text, order: null).Value.First):yyyy-MM-dd HH:mm:ss}");

    [Theory]
    [InlineData("01/02/2024")]
    [InlineData("2023-02-29")]
    [InlineData("31/13/2024")]
    [InlineData("2024-12-31T25:00")]
    [InlineData("2024-12-31 13:00 PM")]
    [InlineData("11-Dec")]
    [InlineData("Dec 11")]
    [InlineData("31ABC2024")]
    [InlineData("1900-01-01")]
    [InlineData("9999-12-31")]
    [InlineData("45657")]
    [InlineData("2024")]
    [InlineData("٢٠٢٤-١٢-٣١")]
    public void What_is_not_plainly_a_date_is_none(string text) => Assert.Null(DateText.Parse(text, order: null));

    [Theory]
    [InlineData("01/02/2024,13/02/2024", null, "2024-02-01")]
    [InlineData("01/02/2024,02/13/2024", null, "2024-01-02")]
    [InlineData("01/02/2024,03/04/2024", "dmy", "2024-02-01")]
    [InlineData("01/02/2024,03/04/2024", "MDY", "2024-01-02")]
    [InlineData("2011-12-15,Dec-2011", null, "2011-12-15")]
    [InlineData("2024-03-05T14:00:00Z,2024-03-05 00:00:00", null, "2024-03-05")]
    public void Both_columns_show_the_order_and_an_outcome_may_be_dated_more_coarsely(
        string dates,
        string format,
        string day
    )
    {
        var past = Assert.Single(ByDate($"low,0.5,1,{dates}", new() { DateFormat = format }));

        Assert.Equal(day, $"{DateOnly.FromDayNumber(past.Day):O}");
        Assert.InRange(past.OutcomeDay.Value, past.Day, past.Day + 100);
    }

    [Theory]
    [InlineData("01/02/2024,03/04/2024", "ambiguous_date", "date-format=dmy or date-format=mdy")]
    [InlineData("13/02/2024,02/14/2024", "ambiguous_date", "other order than '13/02/2024' in row 2")]
    [InlineData("2024-03-05,2024-03-04", "invalid_value", "'2024-03-04' is before the decision, '2024-03-05'")]
    [InlineData("2024-03-05,2999-01-01", "invalid_value", "is in the future")]
    [InlineData("45657,45700", "invalid_value", "Save the column as dates")]
    [InlineData("NA,2024-03-04", "invalid_value", "every case needs one")]
    [InlineData("2024-03-05,", "invalid_file", "horizon-days=DAYS")]
    public void A_bad_date_is_named_where_dates_are_needed_and_passed_over_where_not(
        string dates,
        string code,
        string message
    )
    {
        var error = Assert.Throws<InvalidInputException>(() => ByDate($"low,0.5,1,{dates}", new()));

        Assert.Equal(code, error.Code);
        Assert.Contains(message, error.Message);
        Assert.Single(Read(Text($"low,0.5,1,{dates}"), new(), new()).Replayed.Data.Cases);
    }

    [Fact]
    public void Dates_that_are_passed_over_are_counted_and_a_doubtful_order_is_never_skipped()
    {
        const string Rows = "low,0.5,1,01/02/2024,03/04/2024\nlow,0.5,1,2024-01-01,2024-01-02\nlow,0.5,,soon,";

        Assert.StartsWith("Dates were left out of 2 rows. Row 2", Read(Text(Rows), new(), new()).Notes[0]);
        Assert.Equal(
            "ambiguous_date",
            Assert.Throws<InvalidInputException>(() => ByDate(Rows, new() { SkipInvalid = true })).Code
        );
    }

    [Fact]
    public void A_workbooks_dates_are_never_in_doubt()
    {
        var book = Xlsx.Of([
            ["h", "b", "y", "Issued", "outcome_at"],
            ["low", 0.5, 1, new DateTime(2024, 2, 1), new DateTime(2024, 4, 3)],
        ]);

        var past = Assert.Single(Read(book, new() { DecidedAt = "issued" }, new(ByDate: true)).Replayed.Dated.Cases);

        Assert.Equal(
            (new DateOnly(2024, 2, 1).DayNumber, new DateOnly(2024, 4, 3).DayNumber),
            (past.Day, past.OutcomeDay)
        );
    }

    [Fact]
    public void Silence_is_scored_only_past_the_horizon_and_so_is_early_news_while_its_peers_are_pending()
    {
        const string Rows =
            "low,0.5,,2024-01-01,\nlow,0.5,0,2024-01-01,2024-01-03\nlow,0.5,,2024-03-01,\nlow,0.5,0,2024-03-01,2024-03-02";

        var file = Read(Text(Rows), new(), new(ByDate: true), new(30, outcome: true));

        Assert.Equal([true, true, false, false], file.Replayed.Dated.Cases.Select(past => past.Scored));
        Assert.Equal([true, false], file.Replayed.Data.Cases.Select(past => past.Y));
        Assert.Equal((2, 2), (file.Pending, file.Notes.Count));
    }

    private static byte[] Text(string rows) => Encoding.UTF8.GetBytes($"h,b,y,decided_at,outcome_at\n{rows}\n");

    private static List<DatedPastCase> ByDate(string rows, ReadOptions choices) =>
        Read(Text(rows), choices, new(ByDate: true)).Replayed.Dated.Cases;

    private static BacktestFile Read(byte[] file, ReadOptions choices, ReplayNeeds needs, Horizon horizon = null) =>
        new(
            new MemoryStream(file),
            choices.ToFileSettings(),
            Levels.Default,
            LearnerSettings.Default with
            {
                Horizon = horizon,
            },
            needs
        );

    [Theory]
    [InlineData("from-1904.xlsx")]
    [InlineData("libreoffice/from-1904.xlsx")]
    public async Task A_workbook_may_count_its_dates_from_1904(string name)
    {
        var path = Path.Combine(Needs.Repository, "tests", "Cutpoint.Tests", "Files", "Workbooks", name);

        var reading = await Reading.OfAsync(await File.ReadAllBytesAsync(path, TestContext.Current.CancellationToken));

        Assert.Equal(new DateOnly(2024, 1, 5).DayNumber, reading.Rows[0].Case.Day);
    }
}
