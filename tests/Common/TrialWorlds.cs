using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Randomising;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;

namespace Cutpoint.Testing;

/// <summary>A trial of 15 cases a day. People go by their own confidence, unless they see the advice and follow it.</summary>
internal sealed record TrialWorld(string Name, double BaseRate = 0.4)
{
    private const int FirstDay = 739_000;
    private const int CasesPerDay = 15;

    public static TrialWorld[] All { get; } =
    [
        new("plain"),
        new("a rate of 2%", BaseRate: 0.02),
        new("a tenth shown") { ShowShare = 0.1 },
        new("ten alike cases a subject") { CasesPerSubject = 10 },
        new("late outcomes, a third lost in one arm") { HorizonDays = 30, LostIfWithheld = 0.33 },
        new("late outcomes and no horizon") { DaysToZero = 30 },
        new("a tenth of actions missing") { Unreported = (_, _) => 0.1 },
        new("mistakes unreported in one arm") { Unreported = (isShown, isRight) => isShown && !isRight ? 0.5 : 0 },
        new("a lender with skewed stakes", BaseRate: 0.8) { IsLender = true, HorizonDays = 30 },
    ];

    /// <summary>How often advice that is shown is followed.</summary>
    public double Follows { get; init; } = 1;

    private double ShowShare { get; init; } = 0.5;

    private int CasesPerSubject { get; init; } = 1;

    private int HorizonDays { get; init; }

    /// <summary>An outcome of 1 takes a third as long, at most.</summary>
    private int DaysToZero
    {
        get => Math.Max(field, HorizonDays);
        init;
    }

    private double LostIfWithheld { get; init; }

    private Func<bool, bool, double> Unreported { get; init; } = (_, _) => 0;

    private bool IsLender { get; init; }

    private RareWorld World => RareWorlds.At(BaseRate);

    private LearnerSettings Settings =>
        new(LearnerKind.Pooled, World.Utility, IsLender ? FeedbackMode.Selective : FeedbackMode.Full)
        {
            Horizon = HorizonDays == 0 ? null : new Horizon(HorizonDays, null),
        };

    private double BreakEven => Millionths.ToDouble(World.Utility.BreakEven);

    /// <summary>Per case. A lender's stakes are the utility's times a size whose mean is 1.</summary>
    public double TrueEffect()
    {
        var (stakes, breakEven) = (Payoffs.Of(World.Utility.Stakes), BreakEven);
        return Follows
            * World
                .Sample(400_000, seed: -1)
                .Average(each =>
                    GainMeter.SignOf(each.P > breakEven, each.H > breakEven) * stakes.WorthOfActing(each.P)
                );
    }

    /// <summary>What the trial says at the end of each of these weeks.</summary>
    public List<Trial> Looks(int seed, params int[] weeks)
    {
        var cases = Cases(7 * weeks[^1] * CasesPerDay, seed);
        Trial On(int today)
        {
            var known = cases
                .TakeWhile(each => each.Day < today)
                .Select(each =>
                    each.OutcomeAt >= Moment.StartOf(today) ? each with { Y = null, OutcomeAt = null } : each
                );
            return Trial.Of(SampleMaker.Of(known, Levels.Default, Settings, today));
        }
        return [.. weeks.Select(week => On(FirstDay + (7 * week)))];
    }

    /// <summary>The share of trials whose interval has the true effect after so many weeks.</summary>
    public double Coverage(int week, IEnumerable<int> seeds)
    {
        var truth = TrueEffect();
        return seeds
            .AsParallel()
            .Average(seed =>
                Looks(seed, week)[0].Difference is { } found && found.Low <= truth && truth <= found.High ? 1 : 0
            );
    }

    /// <summary>The share of trials that claim an effect either way at one of so many weekly looks, where there is none.</summary>
    public double FalseClaims(int weeks, IEnumerable<int> seeds)
    {
        var (idle, looks) = (this with { Follows = 0 }, Enumerable.Range(1, weeks).ToArray());
        return seeds
            .AsParallel()
            .Average(seed =>
                idle.Looks(seed, looks).Exists(look => look.Difference is { Low: > 0 } or { High: < 0 }) ? 1 : 0
            );
    }

    private List<Case> Cases(int count, int seed)
    {
        var random = new SeededRandom(seed, stream: 25);
        var (breakEven, usual) = (BreakEven, World.Utility.Stakes);
        var stretch = Stretch.First.With(ShowShare);
        List<Case> cases = [];
        foreach (var (number, subject) in World.Sample(count / CasesPerSubject, seed).Index())
        {
            var isShown = random.NextDouble() < ShowShare;
            var acts = (isShown && random.NextDouble() < Follows ? subject.P : subject.H) > breakEven;
            var size = Math.Exp(RareWorld.Normal(random) - 0.5);
            var delay = subject.Y ? random.Next((DaysToZero / 3) + 1) : DaysToZero;
            var lostAfter = !isShown && random.NextDouble() < LostIfWithheld ? random.Next(HorizonDays) : int.MaxValue;
            var isSeen = acts || !IsLender;
            for (var row = 0; row < CasesPerSubject; row++)
            {
                var day = FirstDay + (cases.Count / CasesPerDay);
                cases.Add(
                    new Case
                    {
                        DecidedAt = Moment.StartOf(day),
                        Subject = CasesPerSubject == 1 ? 0 : number + 1,
                        Stakes = IsLender ? new((long)(size * usual.Gain), (long)(size * usual.Loss)) : default,
                        Decision = subject.P > breakEven,
                        Action = random.NextDouble() < Unreported(isShown, acts == subject.Y) ? null : acts,
                        Y = isSeen && delay <= lostAfter ? subject.Y : null,
                        OutcomeAt = isSeen ? Moment.StartOf(day + Math.Min(delay, lostAfter)) : null,
                        IsWithheld = !isShown,
                        Stretch = stretch,
                    }
                );
            }
        }
        return cases;
    }
}

/// <summary>A team whose members give probabilities, each as well as the world's people do.</summary>
/// <param name="Guessers">The first so many give another case's.</param>
internal sealed record Team(RareWorld World, int Size, int Guessers = 0)
{
    /// <summary>The messages of h_uninformative, once each member has had each of these numbers of cases.</summary>
    public List<string> Warnings(int seed, params int[] casesEach)
    {
        var groups = new GroupTable();
        var keys = Enumerable.Range(0, Size).Select(member => groups.KeysOf([new("clinician", $"c{member}")])).ToList();
        var judged = World.Sample(Size * casesEach[^1], seed);
        var cases = judged
            .Select(
                (each, row) =>
                    (each with { H = row % Size < Guessers ? judged[(row + 1) % judged.Count].H : each.H }).In(
                        Levels.Default
                    )
            )
            .Select(
                (past, row) =>
                    new Case
                    {
                        Level = past.Level,
                        H = past.H,
                        B = past.B,
                        Y = past.Y,
                        Groups = keys[row % Size],
                    }
            )
            .ToList();
        return
        [
            .. from count in casesEach
            let sample = SampleMaker.Of(cases.Take(Size * count), Levels.Default, LearnerSettings.Default)
            from warning in PeopleChecks.Uninformative(new Inspection(sample, rule: null, today: 0) { Groups = groups })
            select warning.Message,
        ];
    }

    /// <summary>The share of runs in which the first member is named at 500 cases each.</summary>
    public double Found(IEnumerable<int> seeds) =>
        seeds
            .AsParallel()
            .Average(seed =>
                Warnings(seed, 500).Exists(message => message.Contains("'c0'", StringComparison.Ordinal)) ? 1 : 0
            );

    /// <summary>The share of runs with any warning, at a look after each hundred cases a member, up to 500.</summary>
    public double Warned(IEnumerable<int> seeds) =>
        seeds.AsParallel().Average(seed => Warnings(seed, 100, 200, 300, 400, 500).Count > 0 ? 1 : 0);
}
