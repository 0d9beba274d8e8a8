namespace Cutpoint.Benchmarks;

/// <summary>Whether a trial's interval holds, how soon it finds an effect, and whether one who guesses is found.</summary>
internal static class TrialBenchmark
{
    private static readonly IEnumerable<int> Seeds = Enumerable.Range(7000, 400);
    private static readonly IEnumerable<int> TeamSeeds = Enumerable.Range(9000, 200);

    public static void Run()
    {
        foreach (var world in TrialWorld.All)
        {
            var found = Seeds.AsParallel().Average(seed => world.Looks(seed, 52)[0].Difference?.Low > 0 ? 1 : 0);
            Console.WriteLine(
                $"{world.Name}: covers {world.Coverage(week: 8, Seeds):0.0%} after 8 weeks and {world.Coverage(week: 52, Seeds):0.0%} after 52; "
                    + $"finds {1000 * world.TrueEffect():0} per 1,000 in {found:0%}; claims an effect that is not there in {world.FalseClaims(weeks: 52, Seeds):0.0%}"
            );
        }
    }

    public static void RunTeams()
    {
        foreach (var (rate, spread) in new[] { (0.4, 1.2), (0.4, 0.6), (0.1, 1.2), (0.1, 0.6) })
        {
            var team = new Team(RareWorlds.At(rate) with { Spread = spread }, Size: 30);
            Console.WriteLine(
                $"A team of 30 at a rate of {rate:0%} and a spread of {spread}: one who guesses is found in {(team with { Guessers = 1 }).Found(TeamSeeds):0.0%}, "
                    + $"and a sound team is warned in {team.Warned(TeamSeeds):0.0%}"
            );
        }
    }
}
