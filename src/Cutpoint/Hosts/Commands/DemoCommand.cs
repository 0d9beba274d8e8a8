using System.CommandLine;
using Cutpoint.Hosts.Demo;
using Cutpoint.Hosts.Serving;

namespace Cutpoint.Hosts.Commands;

internal static class DemoCommand
{
    public static Command Create()
    {
        var command = new Command(
            "demo",
            "Serve a simulated clinic and a simulated lender, with cases still arriving, from a store that "
                + "is thrown away on exit."
        )
        {
            SettingArguments.Urls,
        };
        command.TreatUnmatchedTokensAsErrors = false;
        command.SetAction(
            async (parsed, _) =>
            {
                var builder = Server.CreateBuilder(SettingArguments.Of(parsed));
                var folder = Directory.CreateTempSubdirectory("cutpoint-demo-");
                try
                {
                    // Made-up cases must never reach a real database, whatever is configured.
                    builder.Configuration.AddInMemoryCollection([
                        new("ConnectionStrings:Postgres", null),
                        new("Cutpoint:DataDirectory", folder.FullName),
                        // A day passes each second, and a link must outlast them all.
                        new("Cutpoint:CaseLinkHours", $"{24 * (DemoTraffic.Days + 1)}"),
                    ]);
                    var clock = new DemoClock(DemoTraffic.Days);
                    builder
                        .Services.AddSingleton(clock)
                        .AddSingleton<Worklist>()
                        .AddSingleton(Worklist.Page)
                        .AddHostedService<DemoTraffic>();
                    await Server.RunAsync(builder, clock);
                }
                finally
                {
                    folder.Delete(recursive: true);
                }
            }
        );
        return command;
    }
}
