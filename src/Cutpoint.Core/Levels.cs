using System.Globalization;
using Cutpoint.Core.Numerics;

namespace Cutpoint.Core;

/// <summary>The ordered levels of a person's confidence, from least to most confident that the outcome is 1.</summary>
public sealed class Levels
{
    public const int MaxCount = 128;
    public const int MaxNameCharacters = 64;

    /// <summary>The level of a case without h. It is outside the order, and has no name. Part of the storage format.</summary>
    internal const int WithoutH = MaxCount;

    private static readonly string[] DefaultNames = ["very low", "low", "high", "very high"];

    private readonly Dictionary<string, int> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<double, int> byNumber = [];
    private readonly int[] edges;

    private Levels(IReadOnlyList<string> names, int[] edges)
    {
        if (names.Count is < 1 or > MaxCount)
        {
            throw new InvalidInputException(
                "levels",
                $"There cannot be {names.Count} levels.",
                $"1 to {MaxCount} levels"
            );
        }
        if (edges.Length > 0 && edges.Length != names.Count - 1)
        {
            throw new InvalidInputException(
                "edges",
                $"There are {edges.Length} edges for {names.Count} levels, but an edge stands between two levels.",
                "one edge fewer than there are levels, or no edges"
            );
        }

        this.edges = edges;
        Names = [.. names.Select(name => UserText.Check(name.Trim(), MaxNameCharacters, "levels"))];
        foreach (var (level, name) in Names.Index())
        {
            var isNumber =
                double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && double.IsFinite(number);
            if (!byName.TryAdd(name, level) || (isNumber && !byNumber.TryAdd(number, level)))
            {
                throw new InvalidInputException(
                    "levels",
                    $"The level {UserText.Quote(name)} is given twice.",
                    "names that differ in more than letter case, outer spaces or the spelling of a number"
                );
            }
        }
    }

    public static Levels Default { get; } = Create(null, [0.25, 0.5, 0.75]);

    public IReadOnlyList<string> Names { get; }

    /// <summary>
    /// Where a numeric h passes to the next level, in millionths. Empty if a numeric h names its level.
    /// </summary>
    public IReadOnlyList<int> Edges => edges;

    public int Count => Names.Count;

    /// <summary>Names alone mean no edges; edges alone get made-up names; neither gives the default.</summary>
    public static Levels Create(IReadOnlyList<string>? names, IReadOnlyList<double>? edges)
    {
        if (names is null && edges is null)
            return Default;

        int[] cuts = [.. (edges ?? []).Select(edge => Millionths.FromProbability(edge, "edges"))];
        if (cuts.Prepend(0).Zip(cuts).Any(pair => pair.First >= pair.Second))
        {
            throw new InvalidInputException(
                "edges",
                "Each edge must be higher than the one before it, and the first must be above 0.",
                "rising numbers above 0 and at most 1"
            );
        }

        return new Levels(names ?? NamesFor(cuts), cuts);
    }

    /// <summary>The level with this name, ignoring case and outer spaces.</summary>
    public int OfName(string name, string field = "h") =>
        byName.TryGetValue(name.Trim(), out var level) ? level : throw Unknown(field, UserText.Quote(name));

    public bool Contains(string name) => byName.ContainsKey(name.Trim());

    /// <summary>Whether a level has this number for its name.</summary>
    public bool Contains(double name) => byNumber.ContainsKey(name);

    /// <summary>With edges, the level that holds this probability; without, the level named by this number.</summary>
    public int OfNumber(double h)
    {
        if (edges.Length == 0)
        {
            return byNumber.TryGetValue(h, out var level)
                ? level
                : throw Unknown("h", h.ToString(CultureInfo.InvariantCulture));
        }

        return OfMillionths(Millionths.FromProbability(h, "h"));
    }

    /// <summary>Null for <see cref="WithoutH"/>.</summary>
    internal string? NameOf(int level) => level == WithoutH ? null : Names[level];

    /// <summary>A level and a b as one number, which no other pair has. The ids of some stored cases rest on it.</summary>
    internal static int KeyOf(int level, int b) => level == WithoutH ? ~b : (b * MaxCount) + level;

    /// <summary>The level that holds this probability. An edge belongs to the level above it.</summary>
    internal int OfMillionths(int h) => Rising.CountBelow(edges, h + 1);

    /// <summary>The middle of a level's range, in millionths. Without edges, the ranges are taken as equal.</summary>
    internal int MiddleOf(int level)
    {
        if (edges is [])
            return (int)((level + 0.5) * Millionths.One / Count);

        var from = level == 0 ? 0 : edges[level - 1];
        var to = level == edges.Length ? Millionths.One : edges[level];
        return (from + to) / 2;
    }

    private static string[] NamesFor(int[] edges) =>
        edges.Length is 0 or 3
            ? DefaultNames
            :
            [
                .. edges
                    .Prepend(0)
                    .Zip(edges.Append(Millionths.One), (low, high) =>
                        FormattableString.Invariant(
                            $"{Millionths.ToDouble(low):0.######} to {Millionths.ToDouble(high):0.######}"
                        )
                    ),
            ];

    private InvalidInputException Unknown(string field, string value) =>
        new(
            field,
            $"{field} is {value}, which is not a level.",
            UserText.QuoteAll(Names) + (field == "h" && edges.Length > 0 ? ", or a number from 0 to 1" : ""),
            "unknown_level"
        );
}
