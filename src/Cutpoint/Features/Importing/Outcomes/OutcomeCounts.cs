using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>What a file changes in the cases that were stored before it.</summary>
/// <param name="Learned">Outcomes that are new or corrected, and not duplicates.</param>
/// <param name="Contacts">Last contacts that are new or later.</param>
internal readonly record struct OutcomeCounts(int Learned, int Contacts)
{
    public IEnumerable<string> Notes =>
        Contacts == 0 ? [] : [$"The last contact moves for {Contacts:N0} stored cases."];

    public OutcomeCounts With(StoredCase before, StoredCase after) =>
        new(
            Learned + (before.Y == after.Y ? 0 : 1),
            Contacts + (after.Y is null && after.OutcomeAt != before.OutcomeAt ? 1 : 0)
        );
}
