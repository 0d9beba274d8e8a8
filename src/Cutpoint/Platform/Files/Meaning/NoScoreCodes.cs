namespace Cutpoint.Platform.Files;

/// <summary>Finds the values by which a column of scorecard points says "no score": heaps far from all real scores.</summary>
internal static class NoScoreCodes
{
    /// <summary>A scorecard with fewer scores has wide gaps of its own.</summary>
    private const int MinScores = 20;

    /// <summary>More values than this beyond a gap are real scores, such as those with a heavy penalty.</summary>
    private const int MaxCodes = 8;

    private const int MinRows = 5;

    /// <summary>As a share of the range of the middle eight tenths of the scores.</summary>
    private const double WideGap = 0.25;

    public static HashSet<double> In(ColumnValues values)
    {
        var rows = values
            .Counts.Select(value => (Score: CellText.Number(value.Key), Rows: value.Value))
            .Where(value => value.Score is not null)
            .AggregateBy(value => value.Score!.Value, 0L, (sum, value) => sum + value.Rows)
            .ToDictionary();
        if (rows.Count < MinScores)
            return [];

        double[] rising = [.. rows.Keys.Order()];
        var tenth = rising.Length / 10;
        var gap = WideGap * (rising[^(tenth + 1)] - rising[tenth]);

        IEnumerable<double> BeyondAGap(double[] inward)
        {
            var count = Enumerable
                .Range(1, Math.Min(MaxCodes, inward.Length / 4))
                .LastOrDefault(index => Math.Abs(inward[index] - inward[index - 1]) > gap);
            return inward.Take(count);
        }

        return [.. BeyondAGap(rising).Concat(BeyondAGap([.. rising.Reverse()])).Where(score => rows[score] >= MinRows)];
    }
}
