using Microsoft.AspNetCore.Components;

namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>A page, and the type of all that it shows.</summary>
public abstract class PageOf<TModel> : ComponentBase
{
    [Parameter]
    public required TModel Model { get; set; }
}
