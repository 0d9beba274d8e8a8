using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.History;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Commands;

internal static class ImportsCommand
{
    public static Command Create() =>
        new("imports", "List the files that changed a deployment, and undo one.") { List(), Undo() };

    private static Command List()
    {
        var command = new Command("list", "List them, newest first.");
        var name = command.Option("--deployment", "Whose files.", DeploymentName.Default);
        return command.WithStore(mustExist: true, async (parsed, services) =>
        {
            var imports = services.GetRequiredService<ImportList>();
            long? before = null;
            do
            {
                var page = await imports.PageAsync(
                    parsed.GetRequiredValue(name),
                    before,
                    limit: null,
                    Caller.CommandLine
                );
                foreach (var line in page.Items.SelectMany(LinesOf))
                    Console.WriteLine(line);
                before = page.NextBefore;
            } while (before is not null);
            return 0;
        });
    }

    private static Command Undo()
    {
        var version = new Argument<long>("VERSION") { Description = "The policy version that the import made." };
        var command = new Command("undo", "Take an import back. The log keeps both, and past decisions still verify.")
        {
            version,
        };
        var name = command.Option("--deployment", "Whose import.", DeploymentName.Default);
        var force = command.Option<bool>("--force", "Also if some of its cases have had an outcome reported since.");
        var reason = command.Option<string?>("--reason", "Why, for the log.");
        return command.WithStore(mustExist: true, async (parsed, services) =>
        {
            var undone = await services
                .GetRequiredService<ImportList>()
                .UndoAsync(
                    parsed.GetRequiredValue(name),
                    new UndoOrder(parsed.GetValue(version), parsed.GetValue(force), parsed.GetValue(reason)),
                    Caller.CommandLine,
                    CancellationToken.None
                );
            Remarks.Print(undone.Notes, warnings: []);
            Console.WriteLine($"{undone.Deployment}: {undone.Sentence()} Policy version {undone.PolicyVersion}.");
            return 0;
        });
    }

    private static IEnumerable<string> LinesOf(ImportView import)
    {
        var undone = import.UndoneVersion is { } version ? $"  undone by version {version}" : "";
        yield return $"{import.PolicyVersion}  {import.At:yyyy-MM-ddTHH:mm:ssZ}  {import.By}  {import.Kind}  {import.FileName ?? "(no name)"}{undone}";
        yield return $"    {import.Story()}";
        if (import.Sha256 is not null)
            yield return $"    SHA-256 {import.Sha256}";
        if (import.Options is { Count: > 0 })
            yield return $"    {string.Join(' ', import.Options.Select(option => $"--{option.Key} {UserText.Quote(option.Value)}"))}";
    }
}
