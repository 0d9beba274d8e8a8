using Cutpoint.Core.Diagnostics;
using Cutpoint.Core.Switching;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;

namespace Cutpoint.Features.Models;

/// <summary>Another model beside the deciding one, on the same cases, each with a rule of its own that has not learned from them.</summary>
/// <param name="Present">The deciding one; empty if it has no name.</param>
/// <param name="Cases">Those of the period that have both scores.</param>
/// <param name="Scored">Those of them that are mature and have an outcome. The figures are of these.</param>
/// <param name="Difference">The utility per case of that model with its rule, less the present one with its own. Null with under 30 outcomes.</param>
/// <param name="Differing">The cases that the two rules decide differently.</param>
/// <param name="Warnings">About that model's scores.</param>
/// <param name="Caveats">What the comparison cannot show.</param>
public sealed record ModelComparison(
    string Model,
    string Present,
    long Cases,
    long Scored,
    Estimate? Difference,
    long Differing,
    IReadOnlyList<GroupDifference> Groups,
    AucEstimate? Auc,
    AucEstimate? PresentAuc,
    IReadOnlyList<Finding> Warnings,
    IReadOnlyList<string> Caveats,
    SwitchPreview Switch
);

/// <summary>The rule that a switch to that model would start with, whatever the period.</summary>
/// <param name="Rescored">The cases that it has scored.</param>
/// <param name="Converted">The others, whose scores are converted to its scale.</param>
/// <param name="WithoutH">Null while h is required and no such case has an outcome.</param>
public sealed record SwitchPreview(long Rescored, long Converted, IReadOnlyList<LevelView> Levels, LevelView? WithoutH);
