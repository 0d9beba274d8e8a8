namespace Cutpoint.Benchmarks;

/// <summary>Adaptive where each case has its own stakes: what it gains, and whether its intervals and chances are true.</summary>
internal static class StakesBenchmark
{
    public static void Run()
    {
        foreach (var world in StakesWorld.All)
        {
            Console.WriteLine(world.Name);
            foreach (var rows in new[] { 300, 1500, 10_000 })
            {
                var share = world.ShareOfRegression(rows, Enumerable.Range(9000, 150_000 / rows));
                var slopes = Enumerable.Range(9000, 20).Select(seed => world.CalibrationSlope(rows, seed)).ToList();
                Console.WriteLine(
                    $"{rows, 8:N0} cases: {share:0.00} of the regression's gain; "
                        + $"slope {slopes.Average():0.00} ({slopes.Min():0.00} to {slopes.Max():0.00})"
                );
            }

            foreach (var rows in new[] { 300, 1500 })
            {
                var (backtest, live) = world.Coverage(rows, Enumerable.Range(9000, 400));
                Console.WriteLine($"{rows, 8:N0} cases: covered {backtest:0.0%} in backtests and {live:0.0%} live");
            }
        }
    }
}
