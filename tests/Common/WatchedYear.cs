using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Watching;

namespace Cutpoint.Testing;

/// <summary>A simulated deployment whose warnings are looked for at the end of every day.</summary>
internal sealed class WatchedYear(LearnerSettings settings, int casesPerDay, int seed)
{
    private static readonly int FirstDay = new DateOnly(2024, 1, 1).DayNumber;

    private readonly SeededRandom random = new(seed, stream: 5);
    private readonly Casebook casebook = new(4, settings.CalendarOn(FirstDay));
    private readonly SimulatedDelays delays = new(settings.Horizon?.Days ?? 0, seed);
    private readonly List<DatedCase> cases = [];
    private readonly PriorityQueue<(int Index, bool Y), int> awaited = new();
    private readonly Dictionary<(int Level, int B), long> counts = [];
    private int today = FirstDay;

    public static DateOnly DateOf(int day) => DateOnly.FromDayNumber(FirstDay + day);

    public Policy Policy => casebook.LearnerFor(settings).CurrentPolicy();

    public Drift Drift => Drift.In(casebook);

    public string InputsWarning =>
        new Inputs(
            [.. counts.Select(cell => new InputCount(cell.Key.Level, cell.Key.B, cell.Value))],
            [
                .. cases
                    .TakeLast(Inputs.MaxRecent)
                    .Reverse()
                    .Select(each => new DecidedCase(each.Level, each.B, each.Acted)),
            ]
        )
            .Warning()
            ?.Message;

    /// <summary>Cases in which h leans toward b, and the true curve is not one that any learner has.</summary>
    /// <param name="centre">The mean log-odds of b.</param>
    /// <param name="shift">Added to the true log-odds.</param>
    public static Func<SeededRandom, PastCase> Cases(double centre = 0, double shift = 0, double trend = 0.8) =>
        random =>
        {
            double Normal() =>
                Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
            var x = centre + (1.3 * Normal());
            var level = (int)Math.Clamp(2 + (0.5 * x) + Normal(), 0, 3);
            var p = 1 / (1 + Math.Exp(-((0.8 * x) + (0.4 * Math.Sin(2 * x)) + (trend * (level - 1.5) / 1.5) + shift)));
            return new PastCase(p, (int)(1e6 / (1 + Math.Exp(-x))), (byte)level, random.NextDouble() < p);
        };

    /// <summary>Passes days, and says whether the warning showed at the end of any.</summary>
    public bool Sees(Func<WatchedYear, object> warning, int days, Func<int, Func<SeededRandom, PastCase>> casesOn)
    {
        var seen = false;
        for (var day = 0; day < days; day++)
        {
            PassDay(casesOn(day));
            seen = seen || warning(this) is not null;
        }

        return seen;
    }

    /// <summary>Whether drift shows before more than so many of the cases from here on count with an outcome.</summary>
    public bool SeesDriftWithin(int outcomes, Func<SeededRandom, PastCase> draw)
    {
        var first = cases.Count;
        while (true)
        {
            PassDay(draw);
            if (cases.Skip(first).Count(each => each.Y is not null && casebook.Calendar.IsMature(each.Day)) > outcomes)
                return false;
            if (Drift is not null)
                return true;
        }
    }

    public WatchedYear After(int days, Func<SeededRandom, PastCase> draw)
    {
        Sees(_ => null, days, _ => draw);
        return this;
    }

    private void PassDay(Func<SeededRandom, PastCase> draw)
    {
        for (var number = 0; number < casesPerDay; number++)
            Decide(draw(random), Moment.StartOf(today) + number);

        while (awaited.TryPeek(out _, out var due) && due <= today)
        {
            var (index, y) = awaited.Dequeue();
            var before = cases[index];
            cases[index] = before with { Y = y, OutcomeAt = Moment.StartOf(today) };
            casebook.Change(before, cases[index]);
        }

        var census = new Census(settings.CalendarOn(++today));
        foreach (var span in census.Calendar.ChangedSince(today - 1))
        {
            for (
                var index = Math.Max(0, span.From - FirstDay) * casesPerDay;
                index < (span.To - FirstDay) * casesPerDay;
                index++
            )
            {
                census.Add(cases[index]);
            }
        }

        casebook.Add(census);
    }

    private void Decide(PastCase made, long time)
    {
        var decision = casebook.LearnerFor(settings).RuleFor(made.Level).Decide(made.B, random.Next(Millionths.One));
        if (decision || settings.Feedback == FeedbackMode.Full)
            awaited.Enqueue((cases.Count, made.Y), today + delays.Next(made.Y));
        cases.Add(new DatedCase(time, made.Level, made.B, Y: null, Acted: decision, Declined: !decision));

        var cell = (made.Level, Inputs.Rounded(made.B));
        counts[cell] = counts.GetValueOrDefault(cell) + 1;
    }
}
