using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Switching;
using Cutpoint.Core.Timing;

namespace Cutpoint.Testing;

/// <summary>A case with the scores of two models.</summary>
internal readonly record struct Rescored(Judged Old, double NewB)
{
    public Case AsCase(bool isNew) =>
        new()
        {
            Level = Levels.Default.OfNumber(Old.H),
            B = Millionths.FromProbability(isNew ? NewB : Old.B, "b"),
            Y = Old.Y,
        };
}

/// <summary>The outcome has three normal causes. The person sees one, and the old model another.</summary>
/// <param name="Sees">How much of the old model's cause, and of the third, the new model sees.</param>
/// <param name="Shift">With the slope, how its log-odds are off.</param>
internal sealed record SwitchWorld(string Name, (double Old, double Third) Sees, double Shift = 0, double Slope = 1)
{
    private static readonly Utility Costs = Utility.Default;

    public static SwitchWorld Shifted { get; } = new("lower by 1", (1, 0), Shift: -1);

    public static SwitchWorld Better { get; } = new("better", (1, 1));

    public static SwitchWorld Worse { get; } = new("worse", (0.3, 0));

    /// <summary>Those in which the old rule no longer fits.</summary>
    public static SwitchWorld[] Rescaled { get; } =
    [
        Shifted,
        new("higher by 1, and twice as steep", (1, 0), Shift: 1, Slope: 2),
        Better with
        {
            Name = "better, and lower by 1",
            Shift = -1,
        },
    ];

    public List<Rescored> Sample(int rows, int seed)
    {
        var random = new SeededRandom(seed, stream: 26);

        // What is not seen flattens the log-odds, by the usual probit approximation.
        static double LogOdds(double seen, double unseenVariance) =>
            (seen - 0.3) / Math.Sqrt(1 + (0.35 * unseenVariance));
        static double Chance(double logOdds) => Math.Round(RareWorld.Logistic(logOdds), 6);
        double Part(double cause, double share) =>
            (share * cause) + (Math.Sqrt(share * (1 - share)) * RareWorld.Normal(random));
        Rescored Draw()
        {
            var (person, old, third) = (RareWorld.Normal(random), RareWorld.Normal(random), RareWorld.Normal(random));
            var p = RareWorld.Logistic(person + old + third - 0.3);
            var newer = LogOdds(Part(old, Sees.Old) + Part(third, Sees.Third), 3 - Sees.Old - Sees.Third);
            return new(
                new Judged(Chance(LogOdds(person, 2)), Chance(LogOdds(old, 2)), p, random.NextDouble() < p),
                Chance(Shift + (Slope * newer))
            );
        }
        return [.. Enumerable.Range(0, rows).Select(_ => Draw())];
    }

    /// <summary>What a comparison says, and the true difference between rules that learned from as many cases.</summary>
    public (Core.Diagnostics.Estimate Said, double Truth) Compare(string learner, int rows, int seed)
    {
        var cases = Sample(rows, seed);
        Sample SampleOf(bool isNew) =>
            SampleMaker.Of(cases.Select(each => each.AsCase(isNew)), Levels.Default, SettingsOf(learner));
        var others = Sample(20_000, ~seed);
        double Worth(bool isNew)
        {
            var rule = Taught(learner, cases.Take(rows * 4 / 5).Select(each => each.AsCase(isNew))).CurrentPolicy();
            return 1
                - (
                    2
                    * others.Average(each =>
                        Wrong(rule.Accepts(each.AsCase(isNew).Level, each.AsCase(isNew).B, default), each)
                    )
                );
        }
        return (
            HeadToHead.Of(SampleOf(false), SampleOf(true), new GroupTable()).Difference,
            Worth(true) - Worth(false)
        );
    }

    /// <summary>
    /// The expected wrong decisions after a switch without rescoring, each case's outcome coming at once: with the
    /// conversion, with the old counts learning on as they are, and from nothing.
    /// </summary>
    public static (double Converted, double OldRule, double Afresh) Mistakes(
        string learner,
        List<Rescored> before,
        List<Rescored> after
    )
    {
        var (old, fresh) = (
            before.ConvertAll(each => each.AsCase(isNew: false)),
            after.ConvertAll(each => each.AsCase(isNew: true))
        );
        Learner Converting(int seen)
        {
            var fit = new ConversionFit(Levels.Default, SettingsOf(learner), Calendar.Timeless);
            old.ForEach(each => fit.Add(each, each.B, newer: null));
            fresh[..seen].ForEach(each => fit.Add(each, older: null, each.B));
            var conversion = fit.Result();
            return Taught(
                learner,
                old.Select(each => each with { B = conversion.Apply(each.B) }).Concat(fresh[..seen])
            );
        }

        double Run(Learner rule, bool refits)
        {
            var wrong = 0.0;
            foreach (var (seen, each) in fresh.Index())
            {
                // As the service does, for which a case is two changes.
                if (refits && seen % 5 == 0 && int.IsPow2(seen / 5))
                    rule = Converting(seen);
                wrong += Wrong(rule.RuleFor(each.Level).Accepts(each.B), after[seen]);
                rule.Add(each.Level, each.B, Tally.Of(each.Y.Value));
            }
            return wrong;
        }
        return (Run(Taught(learner, old), true), Run(Taught(learner, old), false), Run(Taught(learner, []), false));
    }

    private static double Wrong(bool acts, Rescored each) => acts ? 1 - each.Old.P : each.Old.P;

    private static LearnerSettings SettingsOf(string learner) =>
        new(LearnerKind.Named(learner).NewestFor(Levels.Default), Costs);

    private static Learner Taught(string learner, IEnumerable<Case> cases)
    {
        var taught = Learner.Create(Levels.Default.Count, SettingsOf(learner));
        foreach (var each in cases)
            taught.Add(each.Level, each.B, Tally.Of(each.Y.Value));
        return taught;
    }
}
