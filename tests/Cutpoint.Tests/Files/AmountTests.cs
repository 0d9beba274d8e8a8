using Cutpoint.Core;

namespace Cutpoint.Tests.Files;

public class AmountTests
{
    [Theory]
    [InlineData("1234.5|-3|1e3", "1234.5 -3 1000")]
    [InlineData("$1,234.50|($941)|-$12,000", "1234.5 -941 -12000")]
    [InlineData("1.234,50 €|1.200 €|−7 €", "1234.5 1200 -7")]
    [InlineData("1,234|12,500|941", "1234 12500 941")]
    [InlineData("1,234|12,5", "1.234 12.5")]
    [InlineData("1.234|0.125", "1.234 0.125")]
    [InlineData("1'234.50|1 234|941-", "1234.5 1234 -941")]
    [InlineData("₹12,34,567|1,000", "1234567 1000")]
    public async Task Amounts_are_read_as_ledgers_write_them(string cells, string amounts)
    {
        var read = await Reading.OfAsync(FileOf(cells), "value=cash");

        Assert.Equal(amounts, string.Join(' ', read.Rows.Select(row => Amount.ToDecimal(row.Case.Value))));
    }

    [Theory]
    [InlineData("1.234|941", "decimal mark or a thousands separator")]
    [InlineData("1,234|2,500", "decimal mark or a thousands separator")]
    [InlineData("12|12%", "is not an amount")]
    [InlineData("12|inf", "is not an amount")]
    [InlineData("12|1,23,4", "is not an amount")]
    [InlineData("12|1e13", "is not an amount")]
    public async Task An_amount_that_could_be_misread_is_refused(string cells, string cause) =>
        Assert.Contains(cause, await Reading.RefusalAsync(FileOf(cells), "value=cash"));

    [Theory]
    [InlineData("5,-20", "gain=won&loss=lost", "both positive")]
    [InlineData("0,20", "gain=won&loss=lost", "both positive")]
    [InlineData("5,", "gain=won&loss=lost", "the other half")]
    [InlineData("5,20", "gain=won", "none for the loss")]
    public async Task Stakes_are_two_positive_amounts(string cells, string options, string cause) =>
        Assert.Contains(cause, await Reading.RefusalAsync($"h,b,y,won,lost\nlow,0.5,1,{cells}\n", options));

    [Fact]
    public async Task A_row_without_stakes_keeps_the_utility()
    {
        var read = await Reading.OfAsync("h,b,y,won,lost\nlow,0.5,1,1,3\nlow,0.5,0,,\n", "gain=won&loss=lost");

        Assert.Equal([new Stakes(1_000_000, 3_000_000), default], read.Rows.Select(row => row.Case.Stakes));
    }

    private static string FileOf(string cells) =>
        "h,b,y,cash\n" + string.Concat(cells.Split('|').Select(cell => $"low,0.5,1,\"{cell}\"\n"));
}
