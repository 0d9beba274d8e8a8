using Microsoft.AspNetCore.Http.Features;

namespace Cutpoint.Platform.Access;

/// <summary>Who is asking. The name goes on record with everything that they write.</summary>
/// <param name="Deployments">The only deployments that they may use; null for all.</param>
public sealed record Caller(string Name, Roles Roles, IReadOnlyList<string>? Deployments)
{
    /// <summary>Anyone on this machine, while the service is open.</summary>
    public static Caller Local { get; } = Unlimited("local");

    public static Caller System { get; } = Unlimited("system");

    public static Caller CommandLine { get; } = Unlimited($"command:{Environment.UserName}");

    /// <summary>A key's label, or what the issuer calls a person who has signed in to the console.</summary>
    public string? Label { get; init; }

    public static Caller Unlimited(string name) => new(name, Roles.Admin, Deployments: null);

    public static ValueTask<Caller> BindAsync(HttpContext context) =>
        ValueTask.FromResult(context.Features.GetRequiredFeature<Caller>());

    /// <summary>An admin has every role.</summary>
    public bool HasAny(Roles roles) => (Roles & (roles | Roles.Admin)) != 0;

    public bool MayUse(string deployment) => Deployments?.Contains(deployment) ?? true;
}
