using System.CommandLine;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.History;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        var command = new Command(
            "import",
            "Learn from a file of past cases: all of it or none, and each case once. "
                + "Creates the deployment if it is new."
        );
        var file = new FileArguments(command);
        var name = command.Option("--deployment", "The deployment that learns.", DeploymentName.Default);
        var learner = command.Option<string?>(
            "--learner",
            "For a new deployment: threshold, monotone, pooled or adaptive."
        );
        var feedback = command.Option<string?>("--feedback", "For a new deployment: full or selective.");

        return command.WithStore(mustExist: false, async (parsed, services) =>
        {
            var choices = file.Choices(parsed);
            var settings = choices.ToFileSettings();
            var wanted = choices.ToDeploymentSettings() with
            {
                Learner = parsed.GetValue(learner),
                Feedback = parsed.GetValue(feedback),
            };
            await using var stream = await file.OpenAsync(parsed);
            var importer = services.GetRequiredService<HistoryImporter>();
            var deployment = parsed.GetRequiredValue(name);
            var caller = Caller.CommandLine;
            var isNew = await services.GetRequiredService<DeploymentAdmin>().TryCreateAsync(deployment, wanted, caller);
            var result = isNew
                ? await importer.ImportIntoNewAsync(deployment, stream, settings, caller, CancellationToken.None)
                : await importer.ImportAsync(deployment, wanted, stream, settings, caller, CancellationToken.None);

            foreach (var reason in result.SkipReasons)
                Console.Error.WriteLine($"Left out: {reason}");
            Remarks.Print(result.Notes, result.Warnings);
            Console.WriteLine(
                $"{result.Deployment}: {result.Rows:N0} rows, {result.Learned:N0} outcomes learned, "
                    + $"{result.Pending:N0} pending, {result.Duplicates:N0} already there, {result.Skipped:N0} "
                    + $"skipped. Policy version {result.PolicyVersion}."
            );
            return 0;
        });
    }
}
