namespace Cutpoint.Core.Learning;

/// <summary>
/// The thresholds that have been solved, by level and break-even. They bound all others, since a threshold never falls
/// as the break-even rises. Threads can share it.
/// </summary>
internal sealed class SolvedThresholds
{
    private const int MaxPerLevel = 2000;

    private readonly Lock guard = new();
    private readonly Dictionary<int, (List<Stakes> Rising, List<int> Thresholds)> byLevel = [];

    /// <summary>The least and the most that the threshold at these stakes can be.</summary>
    public (int Least, int Most) BoundsAt(int level, Stakes stakes)
    {
        lock (guard)
        {
            var (rising, thresholds) = Of(level);
            var found = rising.BinarySearch(stakes, Stakes.ByBreakEven);
            var (below, above) = found >= 0 ? (found, found) : (~found - 1, ~found);
            var least = below >= 0 ? thresholds[below] : int.MinValue;
            var most = above < rising.Count ? thresholds[above] : int.MaxValue;
            return (least, most);
        }
    }

    public void Add(int level, Stakes stakes, int threshold)
    {
        lock (guard)
        {
            var (rising, thresholds) = Of(level);
            if (rising.Count < MaxPerLevel && rising.BinarySearch(stakes, Stakes.ByBreakEven) is < 0 and var missed)
            {
                rising.Insert(~missed, stakes);
                thresholds.Insert(~missed, threshold);
            }
        }
    }

    private (List<Stakes> Rising, List<int> Thresholds) Of(int level) =>
        byLevel.TryGetValue(level, out var solved) ? solved : byLevel[level] = ([], []);
}
