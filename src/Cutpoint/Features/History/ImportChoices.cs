using System.ComponentModel;
using Microsoft.AspNetCore.Mvc;

namespace Cutpoint.Features.History;

/// <summary>What to do with a file once it is read.</summary>
internal sealed record ImportChoices
{
    [FromQuery(Name = "dry-run"), Description("Say what would be stored, and store nothing.")]
    public bool? DryRun { get; init; }

    [FromQuery(Name = "new-cases"), Description("Store cases that look like stored ones as new all the same.")]
    public bool? NewCases { get; init; }

    [FromQuery(Name = "same-ids"), Description("Take 1001.0 or 01001 for the stored id 1001, and the reverse.")]
    public bool? SameIds { get; init; }

    [FromQuery(Name = "file-name"), Description("The name to list the file under, if it comes without one.")]
    public string? FileName { get; init; }
}
