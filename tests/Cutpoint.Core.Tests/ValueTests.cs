namespace Cutpoint.Core.Tests;

public class ValueTests
{
    [Theory]
    [InlineData(0.7, 700_000)]
    [InlineData(0.70000000001, 700_000)]
    [InlineData((double)0.7f, 700_000)]
    [InlineData(0.29, 290_000)]
    [InlineData(0.0000005, 1)]
    [InlineData(0.1234565, 123_457)]
    [InlineData(1e-300, 0)]
    public void A_probability_is_rounded_to_millionths(double b, int millionths) =>
        Assert.Equal(millionths, Millionths.FromProbability(b, "b"));

    [Theory]
    [InlineData(85)]
    [InlineData(-0.0000001)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Anything_else_is_refused(double b) =>
        Assert.Throws<InvalidInputException>(() => Millionths.FromProbability(b, "b"));

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.249999, 0)]
    [InlineData(0.25, 1)]
    [InlineData(0.75, 3)]
    [InlineData(1, 3)]
    public void An_edge_belongs_to_the_level_above(double h, int level) =>
        Assert.Equal(level, Levels.Default.OfNumber(h));

    [Fact]
    public void Without_edges_a_number_names_its_level()
    {
        var levels = Levels.Create(["5", "4", "1.0"], null);

        Assert.Equal((1, 2), (levels.OfNumber(4), levels.OfNumber(1)));
        Assert.Throws<InvalidInputException>(() => levels.OfNumber(0.5));
    }

    [Fact]
    public void Edges_alone_name_their_levels() =>
        Assert.Equal(["0 to 0.4", "0.4 to 1"], Levels.Create(null, [0.4]).Names);

    [Fact]
    public void A_lenders_table_is_a_utility() => Assert.Equal(800_000, new Utility(1, -4, 0, 0).BreakEven);
}
