using Cutpoint.Core;
using Cutpoint.Core.Sampling;
using Cutpoint.Platform.Dates;

namespace Cutpoint.Features.Importing;

/// <summary>A file's row as a case, with the texts that a case does not hold.</summary>
/// <param name="Id">Empty if the row has none.</param>
/// <param name="OutcomeAt">As the file gave it, which may be a whole day.</param>
internal readonly record struct CaseRow(long Number, string Id, Case Case, string? Subject, When? OutcomeAt)
{
    /// <summary>The level and b in one number.</summary>
    public int Context => Levels.KeyOf(Case.Level, Case.B);
}
