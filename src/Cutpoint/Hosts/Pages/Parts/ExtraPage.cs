namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>A page that a command adds to the console and its menu.</summary>
/// <param name="Introduction">For the console's first page, which leads to it with the invitation.</param>
/// <param name="Findings">Given a deployment and an id: what the page shows of that case, or null if it does not list it.</param>
internal sealed record ExtraPage(
    string Label,
    string Path,
    Delegate Show,
    string Introduction,
    string Invitation,
    Func<string, string, string?> Findings
);
