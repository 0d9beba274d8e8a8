namespace Cutpoint.Features.Reports;

/// <summary>How often people give h, among the cases that Cutpoint decided. A link that nobody opened is no case.</summary>
/// <param name="Asked">Those in the band or drawn outside it, or all if there was no band.</param>
/// <param name="Answered">Those of them that have an h.</param>
public sealed record AnswerShare(long Decided, long Asked, long Answered)
{
    /// <summary>Null while nobody has been asked.</summary>
    public double? Share => Asked == 0 ? null : (double)Answered / Asked;
}
