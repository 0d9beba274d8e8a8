namespace Cutpoint.Features.Reports;

/// <summary>The cases that were decided in one month.</summary>
/// <param name="Month">Its first day.</param>
/// <param name="ShareActedOn">By what the person did where that is known, and otherwise by the decision if that was shown. Null if the cases have neither.</param>
/// <param name="Outcomes">Of the mature cases alone, as are the next two. All three allow for the cases that were lost to follow-up.</param>
/// <param name="Expected">How many of those the model expected to be 1: the sum of their b.</param>
/// <param name="Observed">How many were.</param>
public sealed record MonthView(
    DateOnly Month,
    long Cases,
    double? ShareActedOn,
    long Outcomes,
    double Expected,
    long Observed
);
