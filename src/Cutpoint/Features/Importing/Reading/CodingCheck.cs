using Cutpoint.Core;
using Cutpoint.Core.Diagnostics;
using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Notices a file without options that is read with the opposite meaning to the deployment's earlier files. A program
/// may have converted it, so that is only a warning unless its cases clearly fit the earlier meaning.
/// </summary>
internal sealed class CodingCheck(ImportStore imports)
{
    private const int MinCases = 30;

    /// <summary>A mean of b that is closer to a half is much like its complement.</summary>
    private const double ClearOfHalf = 0.15;

    public async Task<List<Finding>> OfOutcomesAsync(Deployment deployment, ImportJob job, FileCoding coding)
    {
        var earlier = await EarlierFiles.OfAsync(imports, deployment.Id);
        return
        [
            .. Settle(
                [OfOutcomes(earlier, job.Settings, coding.Values)],
                fitsEarlier: Plausibility.IsReversed(coding.Evidence)
            ),
            .. OfSurvivalForm(earlier, job.Settings, coding),
        ];
    }

    public async Task<List<Finding>> OfHistoryAsync(Deployment deployment, ImportJob job, HistoryFile file)
    {
        var earlier = await EarlierFiles.OfAsync(imports, deployment.Id);
        var ofOutcomes = OfOutcomes(earlier, job.Settings, file.Coding.Values);
        var ofModel = OfConfidence("b", earlier, job.Settings);

        // With both turned round the cases rank as well as before, and only the size of b can tell.
        var fitsEarlier = (ofOutcomes, ofModel) switch
        {
            (null, null) => false,
            (not null, not null) => AreOpposite(file.Coding.Evidence, await deployment.EvidenceAsync()),
            _ => Plausibility.IsReversed(file.Coding.Evidence),
        };
        return
        [
            .. Settle([ofOutcomes, ofModel, OfConfidence("h", earlier, job.Settings)], fitsEarlier),
            .. OfSurvivalForm(earlier, job.Settings, file.Coding),
            .. Settle([OfGroups(earlier, job.Settings, file.Source.Table)], fitsEarlier: false),
        ];
    }

    /// <summary>In survival form, a case without the event that is dated before the horizon was only last seen then.</summary>
    private static List<Finding> OfSurvivalForm(EarlierFiles earlier, FileSettings settings, FileCoding coding)
    {
        if (settings.Event is not null || earlier.With(FileFollowUp.EventOption) is not { } file)
            return [];

        var eventValue = file.Options[FileFollowUp.EventOption];
        var cutShort = eventValue == "1" ? coding.BeforeHorizon.Negatives : coding.BeforeHorizon.Positives;
        if (cutShort == 0)
            return [];

        var warning = new Finding(
            ErrorCode.CodingDiffers.Name,
            $"This file is not read in survival form, as {file.Mention()} was. So {cutShort:N0} cases that were last seen before the horizon count as free of the event.",
            $"If this file is coded as that one was, say so with {settings.FormatOption(FileFollowUp.EventOption, eventValue)}. "
                + $"If its outcomes are final, name them with {settings.FormatOption("positive", "1")}."
        );
        return Settle([warning], fitsEarlier: cutShort >= MinCases && settings is { Positive: null, Negative: null });
    }

    private static Finding? OfGroups(EarlierFiles earlier, FileSettings settings, Table table) =>
        settings.Groups is null && earlier.GroupsAmong(table.ColumnNames) is { } groups
            ? new Finding(
                ErrorCode.CodingDiffers.Name,
                $"An earlier file was read with the groups {UserText.Quote(groups)}. This one has those columns too, but its cases get no groups.",
                $"To keep them, say so with {settings.FormatOption("groups", groups)}. To leave them out, say so with {settings.FormatOption("groups", "\"\"")}."
            )
            : null;

    private static Finding? OfOutcomes(EarlierFiles earlier, FileSettings settings, IReadOnlyList<OutcomeValue> values)
    {
        if (settings.Positive is not null || settings.Negative is not null)
            return null;
        if (earlier.OppositeOf(values) is not var (file, value))
            return null;

        var (then, now) = value.Y == 1 ? ("positive", "negative") : ("negative", "positive");
        return new Finding(
            ErrorCode.CodingDiffers.Name,
            $"In {file.Mention()} the value {UserText.Quote(value.Value)} meant the outcome {value.Y}, but in this file it is read as the outcome {1 - value.Y}.",
            $"If this file is coded as that one was, say so with {settings.FormatOption(then, value.Value)}. "
                + $"If its outcomes are converted already, say so with {settings.FormatOption(now, value.Value)}."
        );
    }

    private static Finding? OfConfidence(string option, EarlierFiles earlier, FileSettings settings)
    {
        // Any list of complements, even an empty one, is the user's word on both confidences.
        if (settings.Complement is not null || earlier.History is not { } file || !file.Scales()[option].IsComplement)
            return null;

        return new Finding(
            ErrorCode.CodingDiffers.Name,
            $"In {file.Mention()} {(option == "b" ? "the model" : "the person")} gave the chance of the outcome 0, but this file is read as giving the chance of the outcome 1.",
            $"If this file is coded as that one was, say so with {settings.FormatOption("complement", file.Options["complement"])}. "
                + $"If it is converted already, say so with {settings.FormatOption("complement", "\"\"")}."
        );
    }

    private static bool AreOpposite(Evidence file, Evidence stored)
    {
        static int SideOf(Observed[] cells)
        {
            var cases = cells.Sum(cell => cell.Tally.Count);
            var fromHalf = (cells.Sum(cell => cell.Tally.Count * Millionths.ToDouble(cell.B)) / cases) - 0.5;
            return cases >= MinCases && Math.Abs(fromHalf) > ClearOfHalf ? Math.Sign(fromHalf) : 0;
        }

        return SideOf(file.Pooled) * SideOf(stored.Pooled) < 0;
    }

    private static List<Finding> Settle(Finding?[] differences, bool fitsEarlier)
    {
        List<Finding> warnings = [.. differences.OfType<Finding>()];
        if (warnings is [] || !fitsEarlier)
            return warnings;

        throw new RefusedException(
            ErrorCode.CodingDiffers,
            $"{string.Join(' ', warnings.Select(warning => warning.Message))} Its cases clearly fit the earlier meaning, so nothing was stored. "
                + string.Join(' ', warnings.Select(warning => warning.Advice)),
            "file",
            "the file once its coding is given"
        );
    }
}
