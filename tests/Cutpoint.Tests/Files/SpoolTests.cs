using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Platform.Files;

namespace Cutpoint.Tests.Files;

public class SpoolTests
{
    [Fact]
    public void Cases_come_back_whole_however_their_fields_come_and_go()
    {
        var random = new Random(1);
        bool Rarely() => random.Next(700) == 0;
        var cases = Enumerable
            .Range(0, 60_123)
            .Select(row =>
                row / 2000 == 15
                    ? default
                    : new Case
                    {
                        DecidedAt = row,
                        B = random.Next(Millionths.One),
                        Y = random.Next(2) == 0,
                        H = Rarely() ? 0 : null,
                        OutcomeAt = Rarely() ? -row : null,
                        Subject = Rarely() ? random.NextInt64() : 0,
                        Groups = new GroupKeys(Rarely() ? UInt128.MaxValue : 0),
                        Stakes = Rarely() ? new Stakes(row, 1) : default,
                        Value = Rarely() ? 0 : null,
                        P = Rarely() ? random.NextDouble() : null,
                        Stretch = Rarely() ? new(1, row) : default,
                    }
            )
            .ToList();
        using var spool = new CaseSpool();

        cases.ForEach(each => spool.Add(each));

        Assert.Equal(cases, spool.ToList());
        Assert.All(spool.Zip(spool), twice => Assert.Equal(twice.First, twice.Second));
    }
}
