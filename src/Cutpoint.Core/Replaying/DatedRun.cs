using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

/// <summary>
/// One strategy's way through dated cases. Each day it learns the outcomes of the days before, and then decides.
/// </summary>
/// <param name="cases">In the order of their days.</param>
/// <param name="arrivals">The indexes of the cases with a reported outcome or loss, in the order of those reports.</param>
internal sealed class DatedRun(DatedPastCase[] cases, int[] arrivals, FeedbackMode feedback)
{
    private readonly bool[] decisions = new bool[cases.Length];
    private readonly bool[] isKnown = new bool[cases.Length];
    private int arrived;

    /// <summary>How the casebook's learner sees a case.</summary>
    public Func<PastCase, PastCase> View { get; init; } = past => past;

    public bool[] Run(Strategy strategy, Action onDay) =>
        Run(startDay: _ => onDay(), past => strategy.Decide(past), learn: index => Teach(strategy, cases[index]));

    /// <summary>Drives a casebook as a deployment's log does.</summary>
    public bool[] Run(int levelCount, LearnerSettings settings, SeededRandom random, Action onDay)
    {
        var book = new Casebook(levelCount, settings.CalendarOn(cases[0].Day));
        var learner = book.LearnerFor(settings);

        void StartDay(int day)
        {
            onDay();
            if (book.Calendar is { Horizon: not null } calendar && calendar.Today < day)
                book.Add(CensusOn(calendar with { Today = day }, since: calendar.Today));
        }

        return Run(
            StartDay,
            past => learner.Decide(past.Level, past.B, draw: random.Next(Millionths.One), past.Stakes),
            learn: index => book.Change(before: Unreported(AsItStands(index)), after: AsItStands(index))
        );
    }

    private static void Teach(Strategy strategy, DatedPastCase past)
    {
        if (past.OutcomeDay is not null)
            strategy.Learn(past.Case);
    }

    private static DatedCase Unreported(DatedCase each) => each with { Y = null, LostAt = null };

    private bool[] Run(Action<int> startDay, Func<PastCase, bool> decide, Action<int> learn)
    {
        foreach (var (index, past) in cases.Index())
        {
            if (index == 0 || cases[index - 1].Day < past.Day)
            {
                LearnOutcomesBefore(past.Day, learn);
                startDay(past.Day);
            }

            decisions[index] = decide(View(past.Case));
        }

        return decisions;
    }

    private void LearnOutcomesBefore(int day, Action<int> learn)
    {
        while (arrived < arrivals.Length && cases[arrivals[arrived]].ReportDay < day)
        {
            var index = arrivals[arrived++];
            isKnown[index] = decisions[index] || feedback == FeedbackMode.Full;
            if (isKnown[index])
                learn(index);
        }
    }

    private Census CensusOn(Calendar calendar, int since)
    {
        var census = new Census(calendar);
        foreach (var span in calendar.ChangedSince(since))
        {
            for (var index = FirstFrom(span.From); cases[index].Day < span.To; index++)
                census.Add(AsItStands(index));
        }

        return census;
    }

    private int FirstFrom(int day) => ~cases.AsSpan().BinarySearch(new StartOf(day));

    private DatedCase AsItStands(int index)
    {
        var seen = cases[index] with { Case = View(cases[index].Case) };
        var decided = seen.ToDated() with { Acted = decisions[index], Declined = !decisions[index] };
        return isKnown[index] ? decided : Unreported(decided);
    }

    /// <summary>Sorts before every case of its day.</summary>
    private readonly record struct StartOf(int Day) : IComparable<DatedPastCase>
    {
        public int CompareTo(DatedPastCase other) => Day <= other.Day ? -1 : 1;
    }
}
