namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>
/// The console's addresses, without the path base that <see cref="PageContext.Href"/> adds. Deployment names need no
/// escaping; ids always do.
/// </summary>
internal static class Links
{
    public const string Home = "/";
    public const string Console = "/console";
    public const string SignIn = "/console/sign-in";
    public const string SignOut = "/console/sign-out";
    public const string NewDeployment = "/console/new";
    public const string Audit = "/console/audit";
    public const string SignInAtIssuer = "/console/sign-in/issuer";
    public const string SignedIn = "/console/signed-in";
    public const string Keys = "/console/keys";
    public const string Backtests = "/console/backtests";

    public static string Deployment(string name) => $"/console/deployments/{name}";

    public static string Evidence(string name) => $"{Deployment(name)}/evidence";

    public static string KeptBacktest(string name) => $"{Deployment(name)}/backtest";

    public static string Rule(string name) => $"{Deployment(name)}/rule";

    public static string Model(string name, string? other = null) =>
        $"{Deployment(name)}/model{(other is null ? "" : $"?model={Uri.EscapeDataString(other)}")}";

    public static string Log(string name) => $"{Deployment(name)}/log";

    public static string Settings(string name) => $"{Deployment(name)}/settings";

    public static string Try(string name) => $"{Deployment(name)}/try";

    public static string Interactions(string name) => $"{Deployment(name)}/interactions";

    public static string Erasures(string name) => $"{Deployment(name)}/erasures";

    public static string Cards(string name) => $"{Deployment(name)}/cards";

    public static string Files(string name) => $"{Deployment(name)}/files";

    public static string Case(string name, string id) => $"{Deployment(name)}/case?id={Uri.EscapeDataString(id)}";

    public static string Backtest(string id) => $"{Backtests}/{id}";
}
