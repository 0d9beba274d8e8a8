using System.CommandLine;
using Cutpoint.Features.ApiKeys;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Commands;

internal static class KeysCommand
{
    public static Command Create() =>
        new("keys", "Create, list and revoke API keys. From the first key on, the service asks for one.")
        {
            CreateKey(),
            ListKeys(),
            RevokeKey(),
        };

    private static Command CreateKey()
    {
        var command = new Command(
            "create",
            "Make a key and print it. It is stored as a hash, so it cannot be shown again."
        );
        var role = command.Option<string>(
            "--role",
            "The key's role. A client decides and sends feedback, a reader only reads, and an admin does everything."
        );
        var deployment = command.Option<string?>("--deployment", "The only deployment that it may use.");
        var label = command.Option<string?>("--label", "A label that says whose key it is.");
        role.Required = true;
        role.AcceptOnlyFromAmong("client", "reader", "admin");

        return command.WithStore(mustExist: false, async (parsed, services) =>
        {
            var admin = services.GetRequiredService<KeyAdmin>();
            Warn(await admin.WarningOnCreateAsync(parsed.GetValue(deployment), Caller.CommandLine));
            var made = await admin.CreateAsync(
                parsed.GetRequiredValue(role),
                parsed.GetValue(deployment),
                parsed.GetValue(label),
                Caller.CommandLine
            );
            Console.Error.WriteLine($"Created the key {made.Id}. It is shown only this once.");
            Console.WriteLine(made.Key);

            return 0;
        });
    }

    private static Command ListKeys() =>
        new Command("list", "List the keys, without their secrets.").WithStore(mustExist: false, async (_, services) =>
        {
            static string Time(DateTime? at) => at is { } time ? $"{time:yyyy-MM-ddTHH:mm:ssZ}" : "-";

            Console.WriteLine($"{"id", -14}{"role", -8}{"deployment", -20} {"created", -22}{"revoked", -22}label");
            foreach (var key in await services.GetRequiredService<KeyAdmin>().ListAsync(Caller.CommandLine))
            {
                Console.WriteLine(
                    $"{key.Id, -14}{key.Role, -8}{key.Deployment ?? "(all)", -20} "
                        + $"{Time(key.CreatedAt), -22}{Time(key.RevokedAt), -22}{key.Label}"
                );
            }

            return 0;
        });

    private static Command RevokeKey()
    {
        var id = new Argument<string>("ID") { Description = "The key's id from the list, or the key itself." };
        return new Command("revoke", "Revoke a key on every replica.") { id }.WithStore(
            mustExist: true,
            async (parsed, services) =>
            {
                var admin = services.GetRequiredService<KeyAdmin>();
                Warn(await admin.WarningOnRevokeAsync(parsed.GetRequiredValue(id), Caller.CommandLine));
                var revoked = await admin.RevokeAsync(parsed.GetRequiredValue(id), Caller.CommandLine);
                Console.WriteLine($"Revoked the key {revoked}.");

                return 0;
            }
        );
    }

    private static void Warn(string? warning)
    {
        if (warning is not null)
            Console.Error.WriteLine($"Warning: {warning}");
    }
}
