using Cutpoint.Platform.Access;
using Cutpoint.Platform.Files;

namespace Cutpoint.Features.History;

/// <summary>A file for a deployment, with all that its sender said of it.</summary>
internal sealed record FileJob(SourceFile File, FileChoices Choices, ImportChoices Asked, Caller Caller)
{
    public FileSettings Settings { get; } = Choices.ToFileSettings();

    public bool IsDryRun => Asked.DryRun is true;

    public FileDetail DetailOf(FileResult result) =>
        new(
            SourceFile.NameIn(Asked.FileName) ?? File.Name,
            File.Sha256,
            Choice
                .GivenIn(Choices)
                .Concat(Choice.GivenIn(Asked with { FileName = null, DryRun = null }))
                .ToDictionary(),
            result.Counts,
            result.OutcomeValues
        );
}
