using System.CommandLine;
using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Storage;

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
        var role = command.Option<string>("--role", "client (decide, feedback, policy), reader (reads) or admin.");
        var deployment = command.Option<string?>("--deployment", "The only deployment that it may use.");
        var label = command.Option<string?>("--label", "Whose it is, for the list.");
        role.Required = true;
        role.AcceptOnlyFromAmong("client", "reader", "admin");

        return command.WithStore(mustExist: false, async (parsed, services) =>
        {
            var key = Keys.Generate();
            var stored = Keys.ToStored(
                key,
                RoleExtensions.RoleNamed(parsed.GetRequiredValue(role)),
                deployment: parsed.GetValue(deployment) is { } name ? DeploymentName.Parse(name) : null,
                label: parsed.GetValue(label) is { } text ? UserText.Check(text, 100, "label") : ""
            );
            await services.GetRequiredService<KeyStore>().AddAsync(stored, Caller.CommandLine.Name);
            Console.Error.WriteLine($"Created the key {stored.Id}. It is shown only this once.");
            Console.WriteLine(key);
            return 0;
        });
    }

    private static Command ListKeys() =>
        new Command("list", "List the keys, without their secrets.").WithStore(mustExist: false, async (_, services) =>
        {
            static string Time(long? at) => at is { } time ? $"{Timestamp.ToUtc(time):yyyy-MM-ddTHH:mm:ssZ}" : "-";

            Console.WriteLine($"{"id", -14}{"role", -8}{"deployment", -20} {"created", -22}{"revoked", -22}label");
            foreach (var key in await services.GetRequiredService<KeyStore>().ListAsync())
            {
                Console.WriteLine(
                    $"{key.Id, -14}{((Roles)key.Role).Names(), -8}{key.Deployment ?? "(all)", -20} "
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
                var wanted = Keys.IdOf(parsed.GetRequiredValue(id));
                if (!await services.GetRequiredService<KeyStore>().RevokeAsync(wanted, Caller.CommandLine.Name))
                {
                    throw new InvalidInputException(
                        "ID",
                        "There is no such key.",
                        "an id that `cutpoint keys list` shows"
                    );
                }

                Console.WriteLine($"Revoked the key {wanted}.");
                return 0;
            }
        );
    }
}
