using System.Text;
using System.Text.Json;

namespace Cutpoint.Platform.Access;

/// <summary>
/// What a valid token grants. It is read from the token's JSON, because a list of claims cannot tell an empty claim
/// from one that is absent.
/// </summary>
internal sealed class TokenClaims(JsonElement payload, OidcOptions oidc)
{
    private const string EveryDeployment = "*";

    private static readonly string[] ScopeClaims = ["scope", "scp"];

    public Roles Roles =>
        oidc.RoleClaims.SelectMany(RoleNamesIn).Aggregate(Roles.None, (all, name) => all | oidc.Roles.RolesOf(name));

    /// <summary>
    /// Null for all. A claim that is there in any form limits the token, to nothing if it names nothing.
    /// </summary>
    public IReadOnlyList<string>? Deployments
    {
        get
        {
            // A claim whose case was mistyped must not pass for an absent one.
            var claims = Find(payload, oidc.DeploymentClaim, StringComparison.OrdinalIgnoreCase).ToList();
            var names = claims
                .SelectMany(ValuesOf)
                .Where(name => Ascii.IsValid(name))
                .Select(name => name.ToLowerInvariant())
                .ToList();
            var hasAll = oidc.RequireDeploymentClaim
                ? names.Contains(EveryDeployment)
                : claims.Count == 0 && !IsLeftOut(oidc.DeploymentClaim);
            return hasAll ? null : names;
        }
    }

    /// <summary>
    /// The issuer says that it has the claim but did not send it, as Entra ID does for a person with too many groups.
    /// </summary>
    public bool IsLeftOut(string claim)
    {
        var marker = claim == "groups" && payload.TryGetProperty("hasgroups", out _);
        return marker || Find(payload, $"_claim_names.{claim}", StringComparison.OrdinalIgnoreCase).Count > 0;
    }

    /// <summary>
    /// A name may itself hold dots, as a URL does. A path that runs into something other than an object gives an
    /// undefined value.
    /// </summary>
    private static List<JsonElement> Find(JsonElement parent, string path, StringComparison comparison)
    {
        if (parent.ValueKind != JsonValueKind.Object)
            return [default];

        List<JsonElement> found = [];
        foreach (var property in parent.EnumerateObject())
        {
            if (path.Equals(property.Name, comparison))
                found.Add(property.Value);
            else if (path.StartsWith(property.Name + ".", comparison))
                found.AddRange(Find(property.Value, path[(property.Name.Length + 1)..], comparison));
        }

        return found;
    }

    private static IEnumerable<string> ValuesOf(JsonElement claim)
    {
        IEnumerable<JsonElement> items = claim.ValueKind == JsonValueKind.Array ? claim.EnumerateArray() : [claim];
        return items
            .Where(item => item.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            .Select(item => item.ToString());
    }

    private IEnumerable<string> RoleNamesIn(string claim)
    {
        var values = Find(payload, claim, StringComparison.Ordinal).SelectMany(ValuesOf);
        return ScopeClaims.Contains(claim) ? values.SelectMany(scopes => scopes.Split(' ')) : values;
    }
}
