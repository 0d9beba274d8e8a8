using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning;

/// <summary>
/// The rules of a learner that maximises over the counts. It remembers what it has solved, since between two break-evens
/// that share a threshold all others have it too.
/// </summary>
/// <param name="Solve">Gives a level's threshold at some stakes.</param>
internal sealed record CountRules(LearnerSettings Settings, Counts Counts, Func<Counts, int, Stakes, int> Solve)
    : StakesRules(Settings)
{
    private const int MaxRemembered = 2000;

    private readonly Solved?[] byLevel = new Solved?[Counts.LevelCount];

    public override StakesRules Freeze() => this with { Counts = Counts.Freeze() };

    protected override Rule RuleAt(int level, Rule own, Stakes stakes, bool isAboveOwn)
    {
        var solved = LazyInitializer.EnsureInitialized(ref byLevel[level], () => new Solved());
        return new Rule(solved.Find(stakes) ?? solved.Add(stakes, Solve(Counts, level, stakes)));
    }

    /// <summary>One level's thresholds, by rising break-even.</summary>
    private sealed class Solved
    {
        private readonly Lock guard = new();
        private readonly List<Stakes> keys = [];
        private readonly List<int> thresholds = [];

        public int? Find(Stakes stakes)
        {
            lock (guard)
            {
                var found = keys.BinarySearch(stakes, Stakes.ByBreakEven);
                var (below, above) = found >= 0 ? (found, found) : (~found - 1, ~found);
                var isBetweenEquals = below >= 0 && above < keys.Count && thresholds[below] == thresholds[above];
                return isBetweenEquals ? thresholds[below] : null;
            }
        }

        public int Add(Stakes stakes, int threshold)
        {
            lock (guard)
            {
                if (keys.Count < MaxRemembered && keys.BinarySearch(stakes, Stakes.ByBreakEven) is < 0 and var missed)
                {
                    keys.Insert(~missed, stakes);
                    thresholds.Insert(~missed, threshold);
                }

                return threshold;
            }
        }
    }
}
