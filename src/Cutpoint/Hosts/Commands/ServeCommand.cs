using System.CommandLine;
using Cutpoint.Hosts.Serving;

namespace Cutpoint.Hosts.Commands;

internal static class ServeCommand
{
    public static Command Create() => Configure(new Command("serve", "Start the decision service."));

    public static Command Configure(Command command)
    {
        command.Options.Add(SettingArguments.Urls);
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction((parsed, _) => Server.RunAsync(Server.CreateBuilder(SettingArguments.Of(parsed))));
        return command;
    }
}
