using Microsoft.AspNetCore.Components;

namespace Cutpoint.Hosts.Pages.Wording;

/// <summary>A part of a page that speaks in the words of the page's deployment.</summary>
public abstract class Worded : ComponentBase
{
    [CascadingParameter]
    public Say Say { get; set; } = Say.Plain;
}
