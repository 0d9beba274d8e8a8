namespace Cutpoint.Core.Learning;

/// <summary>How far a learner that follows drift has left the past behind.</summary>
/// <param name="ChanceOfChange">That the world is not what it was, from 0 to 1.</param>
/// <param name="Since">The <see cref="Timing.Moment"/> at which a single change would most likely have been; null if none can.</param>
/// <param name="ShareInUse">The share of all its evidence that is worth as much as what it knows of the present.</param>
public sealed record Adaptation(double ChanceOfChange, long? Since, double ShareInUse);
