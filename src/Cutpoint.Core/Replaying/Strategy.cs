using System.Runtime.InteropServices;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Replaying;

/// <summary>A way of deciding in a replay: one of the service's learners, or a baseline.</summary>
internal abstract class Strategy
{
    /// <param name="more">Those of one kind of replay.</param>
    public static IReadOnlyList<string> NamesFor(Dataset data, params string[] more) =>
        [
            .. LearnerKind.Names,
            "contextual",
            SimpleRules.Model,
            .. data.HasHuman ? ["human"] : Array.Empty<string>(),
            .. data.HasAssisted ? ["assisted"] : Array.Empty<string>(),
            .. more,
            .. SimpleRules
                .Possible(data.HasH, data.HasNumericH)
                .Where(rule => rule is not (SimpleRules.Model or SimpleRules.Level)),
            .. data.HasH ? [SimpleRules.Level] : Array.Empty<string>(),
        ];

    public static Strategy Create(string name, Levels levels, ReplayOptions options, SeededRandom random) =>
        name switch
        {
            "contextual" => new Contextual(options.Utility),
            SimpleRules.Model or SimpleRules.Person or SimpleRules.Average or SimpleRules.All or SimpleRules.None =>
                new Fixed(past => SimpleRules.Decides(name, past.H, past.B, options.Utility.BreakEvenAt(past.Stakes))),
            SimpleRules.OneThreshold or SimpleRules.Level => new InOneLevel(
                new FromLearner(Learner.Create(1, options.SettingsFor(LearnerKind.Threshold.Name, levels)), random),
                ViewOf(name, levels)
            ),
            "human" => new Fixed(past => past.Human),
            "assisted" => new Fixed(past => past.Assisted),
            "adaptive" => new Sequential(levels.Count, options.SettingsFor(name, levels), random),
            _ => new FromLearner(Learner.Create(levels.Count, options.SettingsFor(name, levels)), random),
        };

    /// <summary>How a case looks to one of the two baselines that learn a single threshold.</summary>
    public static Func<PastCase, PastCase> ViewOf(string baseline, Levels levels) =>
        baseline == SimpleRules.Level
            ? past => past with { Level = 0, B = SimpleRules.ScoreOf(levels, past.Level, past.B) }
            : past => past with { Level = 0 };

    public abstract bool Decide(in PastCase past);

    public virtual void Learn(in PastCase past) { }

    private sealed class FromLearner(Learner learner, SeededRandom random) : Strategy
    {
        public override bool Decide(in PastCase past) =>
            learner.Decide(past.Level, past.B, draw: random.Next(Millionths.One), past.Stakes);

        public override void Learn(in PastCase past)
        {
            var (holder, level) = learner.Holding(past.Level);
            holder.Add(level, past.B, Tally.Of(past.Y));
        }
    }

    private sealed class InOneLevel(Strategy inner, Func<PastCase, PastCase> view) : Strategy
    {
        public override bool Decide(in PastCase past) => inner.Decide(view(past));

        public override void Learn(in PastCase past) => inner.Learn(view(past));
    }

    /// <summary>For a learner that follows drift. The cases have no dates, so their order is the time.</summary>
    private sealed class Sequential(int levelCount, LearnerSettings settings, SeededRandom random) : Strategy
    {
        private readonly Casebook book = new(levelCount, Calendar.Timeless);
        private long time;

        public override bool Decide(in PastCase past) =>
            book.LearnerFor(settings).Decide(past.Level, past.B, draw: random.Next(Millionths.One), past.Stakes);

        public override void Learn(in PastCase past)
        {
            var pending = new DatedCase(DecidedAt: ++time, past.Level, past.B, Y: null);
            book.Change(pending, pending with { Y = past.Y });
        }
    }

    /// <summary>The paper's Algorithm 2: each pair of level and b learns alone.</summary>
    private sealed class Contextual(Utility utility) : Strategy
    {
        private readonly Dictionary<int, Tally> cells = [];

        public override bool Decide(in PastCase past) =>
            past.Stakes.Or(utility).Score(cells.GetValueOrDefault(Key(past))) > 0;

        public override void Learn(in PastCase past) =>
            CollectionsMarshal.GetValueRefOrAddDefault(cells, Key(past), out _) += Tally.Of(past.Y);

        private static int Key(in PastCase past) => Levels.KeyOf(past.Level, past.B);
    }

    private sealed class Fixed(Func<PastCase, bool> decide) : Strategy
    {
        public override bool Decide(in PastCase past) => decide(past);
    }
}
