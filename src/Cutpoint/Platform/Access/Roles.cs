namespace Cutpoint.Platform.Access;

/// <summary>A key has one role; a token may have several. The numbers are stored.</summary>
[Flags]
public enum Roles
{
    None = 0,

    /// <summary>Decide, feedback and policy.</summary>
    Client = 1,

    /// <summary>Every GET but the audit trail.</summary>
    Reader = 2,
    Admin = 4,
}

/// <summary>
/// Who may use a route besides admins. A route without this is for readers if it is a GET, and otherwise for admins
/// alone.
/// </summary>
internal sealed record AllowedRoles(Roles Roles)
{
    public static Roles Of(IEnumerable<object> metadata, string method) =>
        metadata.OfType<AllowedRoles>().LastOrDefault()?.Roles
        ?? (HttpMethods.IsGet(method) ? Roles.Reader : Roles.Admin);
}

internal static class RoleExtensions
{
    public static TBuilder Allow<TBuilder>(this TBuilder route, Roles roles)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new AllowedRoles(roles));

    public static Roles RoleNamed(string name) =>
        name.ToLowerInvariant() switch
        {
            "client" => Roles.Client,
            "reader" => Roles.Reader,
            "admin" => Roles.Admin,
            _ => Roles.None,
        };

    /// <summary>As in "client or admin".</summary>
    public static string Names(this Roles roles) => roles.ToString().ToLowerInvariant().Replace(",", " or");
}
