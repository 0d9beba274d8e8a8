namespace Cutpoint.Features.Reports;

/// <summary>Where the cases stand against the horizon.</summary>
/// <param name="Mature">More than the horizon has passed since their day.</param>
/// <param name="Young">All the others.</param>
/// <param name="Overdue">The mature ones that should have an outcome, have none, and are not on record as lost.</param>
/// <param name="Assumed">The mature ones whose outcome is the deployment's outcomeAtHorizon.</param>
public sealed record CaseAges(long Mature, long Young, long Overdue, long Assumed);
