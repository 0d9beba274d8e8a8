using System.Text.RegularExpressions;
using Cutpoint.Features.Administration;

namespace Cutpoint.Hosts.Pages.Wording;

/// <summary>An operation has one message for the API and the console. This gives the API's names in it the console's words.</summary>
internal static partial class ConsoleTerms
{
    private static readonly Dictionary<string, string> ByName = new(
        from setting in Setting.All
        where setting.Declared.Noun is not null
        select KeyValuePair.Create(setting.Name, setting.Declared.Noun!)
    )
    {
        ["cdsHooks.percent"] = "the scale of the scores",
        ["cdsHooks.outcome"] = "the field for the outcome",
        ["context.patientId"] = "the patient in view",
        ["set correct to true"] = "choose to replace what is stored",
        ["With force"] = "If you tick the box",
        ["maxAgeHours"] = "the age of the oldest score",
        ["policyVersion"] = "version",
        ["startFrom"] = "the starting point",
        ["switchModel"] = "the new model's name",
        ["truePositive"] = "the worth of acting rightly",
        ["falsePositive"] = "the worth of acting wrongly",
        ["falseNegative"] = "the worth of not acting wrongly",
        ["trueNegative"] = "the worth of not acting rightly",
    };

    public static string In(string message) =>
        Term()
            .Replace(message, found =>
            {
                if (found.Groups["aside"].Success)
                    return "";
                if (found.Groups["route"].Success)
                    return "in the console";
                if (!ByName.TryGetValue(found.Groups["name"].Value, out var words))
                    return found.Value;
                return found.Index == 0 ? Words.Capital(words) : words;
            });

    // The first alternative passes over what a user wrote, which messages quote.
    [GeneratedRegex(
        """
            (?<!\w)'.*?'(?!\w)
            | (?<aside> \ \((?:the\ setting\ )?[a-z]+[A-Z]\w+(?:,\ or\ --[\w-]+)?\) | ,\ which\ sets\ hOptional )
            | (?<route> with\ PUT\ /deployments/[\w.-]*\w )
            | (?<quote>"?)\b(?<name> set\ correct\ to\ true | With\ force | (?:context\.)?[a-z]+[A-Z]\w+(?:\.(?:percent|outcome))? )\k<quote>
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Term();
}
