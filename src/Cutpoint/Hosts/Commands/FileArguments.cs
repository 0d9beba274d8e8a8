using System.CommandLine;
using Cutpoint.Features.History;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Commands;

/// <summary>The file and the options for reading it, shared by replay and import.</summary>
internal sealed class FileArguments
{
    private readonly Argument<string> path = new("FILE")
    {
        Description = "A CSV, TSV, xlsx or Parquet file, packed with gzip or zip or not; - for standard input.",
    };
    private readonly ChoiceOptions<FileChoices> options;

    public FileArguments(Command command)
    {
        command.Arguments.Add(path);
        options = new ChoiceOptions<FileChoices>(command);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public FileChoices Choices(ParseResult parsed) =>
        options.Fill(
            new FileChoices { Spell = (option, value) => value == "true" ? $"--{option}" : $"--{option} {value}" },
            parsed
        );

    public async Task<SourceFile> OpenAsync(ParseResult parsed)
    {
        var name = Path(parsed);
        var source =
            name == "-"
                ? Console.OpenStandardInput()
                : UserFile.Open(name, () => new FileStream(name, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return await SourceFile.OpenAsync(
            await SeekableAsync(source),
            name == "-" ? null : name,
            CancellationToken.None
        );
    }

    private static async Task<Stream> SeekableAsync(Stream source)
    {
        if (source.CanSeek)
            return source;
        await using (source)
            return await FileLimits.SpoolAsync(source, CancellationToken.None);
    }
}
