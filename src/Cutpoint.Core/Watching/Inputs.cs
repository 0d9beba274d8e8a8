using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Numerics;
using static System.FormattableString;

namespace Cutpoint.Core.Watching;

/// <summary>How many cases there are with one level and about one b.</summary>
/// <param name="B">As <see cref="Inputs.Rounded"/> gives it.</param>
public readonly record struct InputCount(int Level, int B, long Count);

public readonly record struct DecidedCase(int Level, int B, bool Decision);

/// <summary>
/// Covariate shift: compares the newest decided cases with all before them. It needs no outcomes, which may be months
/// away.
/// </summary>
/// <param name="all">Every case, the newest and imported ones included.</param>
/// <param name="newest">Up to <see cref="MaxRecent"/>, newest first.</param>
public sealed class Inputs(IReadOnlyList<InputCount> all, IReadOnlyList<DecidedCase> newest)
{
    public const int MaxRecent = 4000;

    // The steps to which b is rounded down: finer near 0 and 1, where a rare event puts all of its values.
    public const int FineBelow = 20_000;
    public const int FineStep = 20;
    public const int Step = 1000;

    internal const int FineFrom = Millionths.One - FineBelow;

    internal const string Code = "inputs_shifted";

    /// <summary>Each day looks at a dozen tests, and a year has many days.</summary>
    private const double SignificanceLevel = 2e-6;

    /// <summary>Lenders call a population stability index below this no change.</summary>
    private const double MinIndex = 0.1;

    private const int MinEarlier = 100;
    private const int CasesToBeStuck = 50;

    // A young rule moves by itself, so the first cases are not compared.
    private const double JumpInShare = 0.25;
    private const int CasesAfterJump = 200;
    private const int CasesBeforeJump = 400;
    private const int FirstCases = 200;

    /// <summary>A large change shows in the shortest, and a small one in the longest.</summary>
    private static readonly int[] Windows = [100, 250, 1000, MaxRecent];

    public static int Rounded(int b) => b - (b % (b is < FineBelow or >= FineFrom ? FineStep : Step));

    public Finding? Warning() => Warning(designEffect: 1);

    /// <param name="designEffect">Of the cases' <see cref="Subjects"/>.</param>
    internal Finding? Warning(double designEffect)
    {
        var total = all.Sum(cell => cell.Count);
        var shifts = Windows
            .Where(size => size <= newest.Count && total - size >= MinEarlier)
            .SelectMany(size => ShiftsIn(size, designEffect));
        var significant = shifts
            .Where(shift => shift.PopulationStability is { PValue: < SignificanceLevel, Index: >= MinIndex })
            .OrderByDescending(shift => shift.PopulationStability.ChiSquared)
            .DistinctBy(shift => shift.Kind)
            .ToList();

        // Where either spread has moved, so has the one of both together.
        var spreads = significant.Exists(shift => shift.Kind != ShiftKind.Together)
            ? significant.FindAll(shift => shift.Kind != ShiftKind.Together)
            : significant;
        string?[] sentences = Stuck(total, designEffect) is { } stuck
            ? [stuck, ShareJumped(designEffect)]
            : [.. spreads.Select(shift => shift.Sentence), ShareJumped(designEffect)];
        if (!sentences.OfType<string>().Any())
            return null;

        return new Finding(
            Code,
            string.Join(' ', sentences.OfType<string>()),
            "Check that the front end and the model send what they used to, and whether the settings were changed. If the "
                + $"model is a new one, {Slots.SwitchingModel}. If a different kind of case is coming in, "
                + "the rule may still be right, and their outcomes will show whether it is."
        );
    }

    /// <summary>The bin of a value, for bins that hold about equal shares of the earlier cases.</summary>
    private static Func<int, int> BinsOf(List<Cell> cells, Func<Cell, int> value, int count) =>
        Quantiles.Bins(cells.Select(cell => (value(cell), cell.Earlier)), count);

    private List<Cell> CellsFor(int size)
    {
        var recent = newest.Take(size).CountBy(each => (each.Level, B: Rounded(each.B))).ToDictionary();
        var counts = all.ToDictionary(cell => (cell.Level, cell.B), cell => cell.Count);

        // The two were read one after the other, so the newest may have a case that the others lack.
        return
        [
            .. from key in counts.Keys.Union(recent.Keys)
            let now = recent.GetValueOrDefault(key)
            select new Cell(key.Level, key.B, Earlier: Math.Max(0, counts.GetValueOrDefault(key) - now), Recent: now),
        ];
    }

    private IEnumerable<Shift> ShiftsIn(int size, double designEffect)
    {
        var cells = CellsFor(size);
        var tenthOfB = BinsOf(cells, cell => cell.B, 10);
        Shift ShiftOf(ShiftKind kind, List<Cell> among, Func<Cell, int> bin, string what)
        {
            var stability = PopulationStability.Of(
                among.Select(cell => (bin(cell), cell.Earlier, cell.Recent)),
                designEffect
            );
            return new Shift(
                kind,
                stability,
                Invariant(
                    $"In the last {size:N0} cases {what}, with a population stability index of {stability.Index:0.00}."
                )
            );
        }
        double Mean(Func<Cell, int> value, Func<Cell, long> count) =>
            cells.Sum(cell => (double)value(cell) * count(cell)) / cells.Sum(count);
        var then = Mean(cell => cell.B, cell => cell.Earlier) / Millionths.One;
        var now = Mean(cell => cell.B, cell => cell.Recent) / Millionths.One;

        yield return ShiftOf(
            ShiftKind.B,
            cells,
            cell => tenthOfB(cell.B),
            $"the spread of b has moved (its mean from {Figures.Percent(then)} to {Figures.Percent(now)})"
        );

        var answered = cells.FindAll(cell => cell.Level != Levels.WithoutH);
        if (answered.Sum(cell => cell.Earlier) < MinEarlier || answered.TrueForAll(cell => cell.Recent == 0))
            yield break;
        var thirdOfB = BinsOf(answered, cell => cell.B, 3);
        var thirdOfLevels = BinsOf(answered, cell => cell.Level, 3);
        Func<int, int> ofLevel =
            answered.Max(cell => cell.Level) < 10 ? level => level : BinsOf(answered, cell => cell.Level, 10);
        yield return ShiftOf(
            ShiftKind.Levels,
            answered,
            cell => ofLevel(cell.Level),
            "people choose different levels than before"
        );
        yield return ShiftOf(
            ShiftKind.Together,
            answered,
            cell => (3 * thirdOfLevels(cell.Level)) + thirdOfB(cell.B),
            $"the link between b and {Slots.Of("h", "people's confidence")} has changed, as when a feed sends 1 − b"
        );
    }

    /// <summary>Only a value that used to be too rare for so long a run.</summary>
    private string? Stuck(long total, double designEffect)
    {
        var run = newest.TakeWhile(each => each.B == newest[0].B).Count();
        if (run < CasesToBeStuck * designEffect || total - run < CasesToBeStuck)
            return null;

        var earlier = all.Where(cell => cell.B == Rounded(newest[0].B)).Sum(cell => cell.Count) - run;
        return 2 * earlier < total - run
            ? Invariant($"b is stuck: the last {run:N0} cases all had {Millionths.ToDouble(newest[0].B):0.######}.")
            : null;
    }

    private string? ShareJumped(double designEffect)
    {
        if (newest.Count < CasesAfterJump + CasesBeforeJump + FirstCases)
            return null;

        var now = newest.Take(CasesAfterJump).Average(each => each.Decision ? 1 : 0);
        var then = newest.Skip(CasesAfterJump).SkipLast(FirstCases).Average(each => each.Decision ? 1 : 0);
        return Math.Abs(now - then) >= JumpInShare * Math.Sqrt(designEffect)
            ? Invariant(
                $"The share of decisions {Slots.Of("act", "to act")} has jumped from {Figures.Percent(then)} to {Figures.Percent(now)} in the last {CasesAfterJump} cases."
            )
            : null;
    }

    private enum ShiftKind
    {
        B,
        Levels,
        Together,
    }

    private readonly record struct Cell(int Level, int B, long Earlier, long Recent);

    private readonly record struct Shift(ShiftKind Kind, PopulationStability PopulationStability, string Sentence);
}
