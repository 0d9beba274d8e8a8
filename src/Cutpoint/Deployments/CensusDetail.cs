using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Deployments;

/// <summary>A census as a log entry keeps it. A storage format.</summary>
internal partial record CensusDetail
{
    /// <summary>Under a horizon, the day that it is of, as a <see cref="DateOnly.DayNumber"/>.</summary>
    public int Day { get; init; }

    /// <summary>It is of all cases, and takes the place of what the log has counted so far.</summary>
    public bool IsRecount { get; init; }

    public int LastOutcomeDay { get; init; }

    /// <summary>The two such days before it, the later first. Left out if there is none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? EarlierOutcomeDays { get; init; }

    /// <summary>Four numbers per cell: level, b in millionths, outcomes of 0, outcomes of 1.</summary>
    public int[] Counts { get; init; } = [];

    /// <summary>
    /// Seven per cohort: day, band, cases, sum of b, pending, outcomes of 0, outcomes of 1. Null in imports of 1.0.0.
    /// </summary>
    public long[]? Cohorts { get; init; }

    /// <summary>Four per delay: day, the delay in days, outcomes of 0, outcomes of 1.</summary>
    public int[] Delays { get; init; } = [];

    /// <summary>Four per group of lost cases: day, band, age in days, cases. Left out if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Losses { get; init; }

    /// <summary>Two per mature day under selective feedback: day, cases that get no outcome. Releases before 1.3.0 left it out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Unacted { get; init; }

    /// <summary>The cases without h, in one level. Left out if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CensusDetail? WithoutH { get; init; }

    public static CensusDetail Of(Census census, bool isRecount)
    {
        var counts = census.Mature.Cells.SelectMany(each =>
            new[] { each.Level, each.Cell.B, each.Cell.Tally.Negatives, each.Cell.Tally.Positives }
        );
        var cohorts =
            from day in census.Days
            from band in day.Value.Bands.OrderBy(band => band.Key)
            let cohort = band.Value
            select new[]
            {
                day.Key,
                band.Key,
                cohort.Cases,
                cohort.SumOfB,
                cohort.Pending,
                cohort.Outcomes.Negatives,
                cohort.Outcomes.Positives,
            };
        var delays =
            from day in census.Days
            from delay in day.Value.Delays.OrderBy(delay => delay.Key)
            select new[] { day.Key, delay.Key, delay.Value.Negatives, delay.Value.Positives };

        var losses =
            from day in census.Days
            from loss in day.Value.Lost.Counts.OrderBy(loss => (loss.Key.Band, loss.Key.Age))
            select new[] { day.Key, loss.Key.Band, loss.Key.Age, loss.Value };
        int[] lost = [.. losses.SelectMany(numbers => numbers)];
        int[] unacted =
        [
            .. census.Days.Where(day => day.Value.Unacted > 0).SelectMany(day => new[] { day.Key, day.Value.Unacted }),
        ];
        return new CensusDetail
        {
            Day = census.Calendar.Today,
            IsRecount = isRecount,
            LastOutcomeDay = census.LastOutcomeDay,
            EarlierOutcomeDays =
                census.ReportDays.Second == 0 ? null : [census.ReportDays.Second, census.ReportDays.Third],
            Counts = [.. counts],
            Cohorts = [.. cohorts.SelectMany(numbers => numbers)],
            Delays = [.. delays.SelectMany(numbers => numbers)],
            Losses = lost is [] ? null : lost,
            Unacted = census.Calendar.Selective ? unacted : null,
            WithoutH = census.WithoutH is null ? null : Of(census.WithoutH, isRecount),
        };
    }

    public static CensusDetail FromJson(string json) =>
        JsonSerializer.Deserialize<CensusDetail>(json, JsonSerializerOptions.Web)!;

    /// <summary>An entry's JSON without the numbers of any census in it, which can be megabytes.</summary>
    public static string Emptied(string json) => Numbers().Replace(json, "\"$1\":[]");

    public string ToJson() => JsonSerializer.Serialize(this, GetType(), JsonSerializerOptions.Web);

    /// <param name="stamp">The entry's, which dates the cases of an import of 1.0.0.</param>
    public Census ToCensus(LearnerSettings settings, long stamp)
    {
        var census = new Census(settings.CalendarOn(Day))
        {
            ReportDays = new ReportDays(LastOutcomeDay, EarlierOutcomeDays?[0] ?? 0, EarlierOutcomeDays?[1] ?? 0),
            WithoutH = WithoutH?.ToCensus(settings, stamp),
        };
        for (var i = 0; i < Counts.Length; i += 4)
        {
            var outcomes = new Tally(Counts[i + 2], Counts[i + 3]);
            census.Mature.Add(Counts[i], Counts[i + 1], outcomes);
            if (Cohorts is null)
                census.On(Moment.DayOf(stamp)).Add(Counts[i], Counts[i + 1], outcomes);
        }

        for (var i = 0; i < Cohorts?.Length; i += 7)
        {
            var outcomes = new Tally((int)Cohorts[i + 5], (int)Cohorts[i + 6]);
            var cohort = new Cohort(
                Cases: (int)Cohorts[i + 2],
                SumOfB: Cohorts[i + 3],
                Pending: (int)Cohorts[i + 4],
                outcomes
            );
            census.On((int)Cohorts[i]).Bands[(int)Cohorts[i + 1]] = cohort;
        }

        for (var i = 0; i < Delays.Length; i += 4)
            census.On(Delays[i]).Delays[Delays[i + 1]] = new Tally(Delays[i + 2], Delays[i + 3]);
        for (var i = 0; i < Losses?.Length; i += 4)
            census.On(Losses[i]).Lost.Add(new Loss(Band: Losses[i + 1], Age: Losses[i + 2]), Losses[i + 3]);
        for (var i = 0; i < Unacted?.Length; i += 2)
            census.On(Unacted[i]).Unacted = Unacted[i + 1];
        if (census.Calendar.Selective && Unacted is null)
        {
            // Most cases without an outcome were refused, so none is taken to be overdue.
            foreach (var day in census.Days.Values)
                day.Unacted = (int)day.Unheard;
        }

        return census;
    }

    // A user's text cannot match, since JSON escapes its quotes.
    [GeneratedRegex(
        """
            "(counts|cohorts|delays|losses|unacted)":\[[-0-9,]+\]
            """
    )]
    private static partial Regex Numbers();
}
