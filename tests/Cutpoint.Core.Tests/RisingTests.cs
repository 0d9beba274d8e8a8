using Cutpoint.Core.Numerics;

namespace Cutpoint.Core.Tests;

public class RisingTests
{
    [Fact]
    public void It_counts_the_numbers_below_a_value_however_many_there_are()
    {
        for (var length = 0; length <= 40; length++)
        {
            int[] even = [.. Enumerable.Range(0, length).Select(index => 2 * index)];

            Assert.All(Enumerable.Range(-1, (2 * length) + 2), value =>
                Assert.Equal(even.Count(number => number < value), Rising.CountBelow(even, value))
            );
        }
    }
}
