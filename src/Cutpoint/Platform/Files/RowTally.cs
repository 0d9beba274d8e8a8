using System.Runtime.InteropServices;
using Cutpoint.Core;
using Cutpoint.Core.Counting;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Platform.Files;

/// <summary>One value of the outcome's column, and what it was taken for.</summary>
/// <param name="Y">Null for pending.</param>
public sealed record OutcomeValue(string Value, int? Y, int Rows)
{
    /// <summary>All of them in a sentence.</summary>
    internal static string Sentence(IReadOnlyList<OutcomeValue> values, string one = "1", string zero = "0")
    {
        string Of(int? y) =>
            string.Join(
                ", ",
                values
                    .Where(value => value.Y == y)
                    .Select(value => $"{(value.Value == "" ? "empty" : UserText.Quote(value.Value))} ({value.Rows:N0})")
                    .DefaultIfEmpty("nothing")
            );
        return $"Taken as {one}: {Of(1)}. As {zero}: {Of(0)}. As pending: {Of(null)}.";
    }
}

/// <summary>What one reading of a file kept, and what it left out under skip-invalid.</summary>
internal sealed class RowTally
{
    private const int MaxReasons = 10;
    private const int MaxValuesShown = 30;

    /// <summary>Twice the log-likelihood ratio that chance alone passes once in a hundred times.</summary>
    private const double Significant = 6.63;

    private readonly Dictionary<(string Cell, bool? Y), int> values = [];
    private Tally kept;
    private Tally skipped;

    public int Skipped { get; private set; }

    /// <summary>The outcomes of all rows that could be read.</summary>
    public Tally Read { get; private set; }

    /// <summary>Of those, the outcomes of <see cref="UnactedRows"/>.</summary>
    public Tally Unacted { get; private set; }

    /// <summary>For the first few.</summary>
    public List<string> SkipReasons { get; } = [];

    /// <summary>The most common first.</summary>
    public IReadOnlyList<OutcomeValue> OutcomeValues =>
        [
            .. values
                .GroupBy(value => (Text: Table.Tidy(value.Key.Cell), value.Key.Y), value => value.Value)
                .Select(alike => new OutcomeValue(
                    alike.Key.Text,
                    alike.Key.Y is { } y ? Convert.ToInt32(y) : null,
                    alike.Sum()
                ))
                .OrderByDescending(value => value.Rows)
                .Take(MaxValuesShown),
        ];

    public void Keep(string cell, bool? y, bool isUnacted)
    {
        Read += TallyOf(y);
        Unacted += isUnacted ? TallyOf(y) : default;
        CollectionsMarshal.GetValueRefOrAddDefault(values, (cell, y), out _)++;
        kept += TallyOf(y);
    }

    /// <param name="y">The row's outcome, if it has one that can be read.</param>
    public void Skip(string reason, bool? y)
    {
        if (Skipped++ < MaxReasons)
            SkipReasons.Add(reason);
        skipped += TallyOf(y);
    }

    /// <summary>For a row that was read, and then could not be used.</summary>
    public void SkipKept(string reason, bool? y)
    {
        kept -= TallyOf(y);
        Skip(reason, y);
    }

    public IEnumerable<Finding> Warnings()
    {
        if (2 * (FitOf(kept) + FitOf(skipped) - FitOf(kept + skipped)) < Significant)
            yield break;

        yield return new Finding(
            "skipped_rows_differ",
            $"The rows that were left out are not like the others: {RateOf(skipped)} of {skipped.Count:N0} have the outcome {Slots.Outcome(true)}, "
                + $"against {RateOf(kept)} of the {kept.Count:N0} that were kept.",
            "What is learned may not hold for such cases. Correct those rows if you can, and send the file again."
        );
    }

    private static Tally TallyOf(bool? y) => y is { } known ? Tally.Of(known) : default;

    private static string RateOf(Tally outcomes) => Figures.Percent((double)outcomes.Positives / outcomes.Count);

    /// <summary>The log-likelihood of the outcomes at their own rate.</summary>
    private static double FitOf(Tally outcomes) =>
        new[] { outcomes.Positives, outcomes.Negatives }
            .Where(count => count > 0)
            .Sum(count => count * Math.Log((double)count / outcomes.Count));
}
