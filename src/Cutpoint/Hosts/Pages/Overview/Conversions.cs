using Cutpoint.Core;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Pages.Overview;

/// <summary>What a front end must do to send its values as the deployment's files were read.</summary>
internal static class Conversions
{
    public static List<string> Of(EarlierFiles earlier)
    {
        string?[] sentences =
        [
            OfConfidence("h", earlier.History),
            OfNoAnswer(earlier.With(NoAnswer.CodesOption)),
            OfConfidence("b", earlier.History),
            OfOutcomes(earlier.WithListedOutcomes),
        ];
        return [.. sentences.OfType<string>()];
    }

    private static string? OfConfidence(string option, ImportSummary? file)
    {
        if (file?.Scales()[option] is not { } scale || scale is { IsPlain: true, IsComplement: false })
            return null;

        var chance = scale switch
        {
            { IsPercent: true } => "x / 100",
            { IsLogit: true } => "1 / (1 + exp(-x))",
            { Scorecard: { } card } => $"1 / (1 + 2^(({card.Points} - x) / {card.ToDouble}) / {card.Odds})",
            _ => "x",
        };
        var column = UserText.Quote(file.Options.GetValueOrDefault(option, option));
        return $"For a value x as in the column {column} of {file.Mention()}, send {option} = {(scale.IsComplement ? "1 - " : "")}{chance}.";
    }

    private static string? OfNoAnswer(ImportSummary? file) =>
        file is null
            ? null
            : $"Where {file.Mention()} has {UserText.Quote(file.Options[NoAnswer.CodesOption])} for no answer, leave h out.";

    private static string? OfOutcomes(ImportSummary? file)
    {
        if (file is null)
            return null;

        var rules =
            from value in file.OutcomeValues
            where value.Y is not null
            group value.Value by value.Y into alike
            orderby alike.Key descending
            select $"y = {alike.Key} for {UserText.QuoteAll(alike)}";
        return $"For an outcome as in {file.Mention()}, send {string.Join(", and ", rules)}.";
    }
}
