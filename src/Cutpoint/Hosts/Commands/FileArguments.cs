using System.CommandLine;
using System.Text.Json;
using Cutpoint.Features.History;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Commands;

/// <summary>The file and the options for reading it, shared by replay and import.</summary>
internal sealed class FileArguments
{
    private readonly Argument<string> path = new("FILE")
    {
        Description = "A CSV, TSV or xlsx file; - for standard input.",
    };
    private readonly Option<bool> skipInvalid = OptionFor<bool>(nameof(FileChoices.SkipInvalid));
    private readonly Option<int?> horizonDays = OptionFor<int?>(nameof(FileChoices.HorizonDays));
    private readonly Option<int?> outcomeAtHorizon = OptionFor<int?>(nameof(FileChoices.OutcomeAtHorizon));
    private readonly Dictionary<string, Option<string>> options = new[]
    {
        "H",
        "B",
        "Y",
        "P",
        "Id",
        "Action",
        "DecidedAt",
        "OutcomeAt",
        "DateFormat",
        "Positive",
        "Percent",
        "Levels",
        "Edges",
        "Utility",
        "Sheet",
    }.ToDictionary(property => property, property => OptionFor<string>(property));

    public FileArguments(Command command)
    {
        command.Arguments.Add(path);
        foreach (var option in options.Values)
            command.Options.Add(option);
        command.Options.Add(horizonDays);
        command.Options.Add(outcomeAtHorizon);
        command.Options.Add(skipInvalid);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public FileChoices Choices(ParseResult parsed)
    {
        string? Value(string property) => parsed.GetValue(options[property]);
        return new FileChoices
        {
            H = Value("H"),
            B = Value("B"),
            Y = Value("Y"),
            P = Value("P"),
            Id = Value("Id"),
            Action = Value("Action"),
            DecidedAt = Value("DecidedAt"),
            OutcomeAt = Value("OutcomeAt"),
            DateFormat = Value("DateFormat"),
            HorizonDays = parsed.GetValue(horizonDays),
            OutcomeAtHorizon = parsed.GetValue(outcomeAtHorizon),
            Positive = Value("Positive"),
            Percent = Value("Percent"),
            Levels = Value("Levels"),
            Edges = Value("Edges"),
            Utility = Value("Utility"),
            Sheet = Value("Sheet"),
            SkipInvalid = parsed.GetValue(skipInvalid),
            Spell = (option, value) => value == "true" ? $"--{option}" : $"--{option} {value}",
        };
    }

    public async Task<Stream> OpenAsync(ParseResult parsed)
    {
        var name = Path(parsed);
        var source =
            name == "-"
                ? Console.OpenStandardInput()
                : UserFile.Open(name, () => new FileStream(name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        if (source.CanSeek)
            return source;
        await using (source)
            return await FileLimits.SpoolAsync(source, CancellationToken.None);
    }

    private static Option<T> OptionFor<T>(string property) =>
        new("--" + JsonNamingPolicy.KebabCaseLower.ConvertName(property)) { Description = FileChoices.Help(property) };
}
