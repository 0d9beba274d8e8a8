using System.CommandLine;
using Cutpoint.Hosting;

namespace Cutpoint.Commands;

internal static class ServeCommand
{
    public static Command Create() => Configure(new Command("serve", "Start the decision service."));

    public static Command Configure(Command command)
    {
        command.Options.Add(SettingArguments.Urls);
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction(async (parsed, _) =>
        {
            await using var app = await Server.BuildAsync(Server.CreateBuilder(SettingArguments.Of(parsed)));
            await app.RunAsync();
        });
        return command;
    }
}
