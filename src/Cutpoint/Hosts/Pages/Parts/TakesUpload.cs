namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>Marks a form that may be larger than a JSON body.</summary>
internal sealed record TakesUpload;
