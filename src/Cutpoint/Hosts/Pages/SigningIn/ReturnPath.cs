using Cutpoint.Hosts.Pages.Parts;

namespace Cutpoint.Hosts.Pages.SigningIn;

/// <summary>The page that was asked for before signing in. Null stands for the list of deployments.</summary>
internal static class ReturnPath
{
    private const string Name = "next";

    /// <summary>It travels in headers, also to the issuer and back.</summary>
    private const int MaxCharacters = 500;

    /// <summary>A form is not sent again.</summary>
    public static string? Asked(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) ? IfOurs(request.Path.ToUriComponent() + request.QueryString) : null;

    /// <summary>As a request to sign in carries it.</summary>
    public static string? In(HttpRequest request) => IfOurs(request.Query[Name].ToString());

    public static string AddTo(string link, string? path) =>
        path is null ? link : link + QueryString.Create(Name, path);

    /// <summary>Only a page of the console, so that no link to ours can lead on to another site.</summary>
    private static string? IfOurs(string path) =>
        path.Length <= MaxCharacters
        && path.StartsWith($"{Links.Console}/", StringComparison.Ordinal)
        && path.All(character => character is > ' ' and < '\x7f')
        && !path.Split('?')[0].Replace("%2e", ".", StringComparison.OrdinalIgnoreCase).Split('/', '\\').Contains("..")
            ? path
            : null;
}
