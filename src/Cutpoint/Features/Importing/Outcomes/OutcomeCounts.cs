using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Importing;

/// <summary>What a file changes in the cases that were stored before it.</summary>
/// <param name="Learned">Outcomes that are new or corrected, and not duplicates.</param>
/// <param name="Contacts">Last contacts that are new or later.</param>
/// <param name="Values">Values that are new or corrected, of outcomes that were on record.</param>
internal readonly record struct OutcomeCounts(int Learned, int Contacts, int Values)
{
    public IEnumerable<string> Notes
    {
        get
        {
            if (Contacts > 0)
                yield return $"The last contact moves for {Contacts:N0} stored cases.";
            if (Values > 0)
                yield return $"The value changes for {Values:N0} stored cases that had their outcome already.";
        }
    }

    public OutcomeCounts With(StoredCase before, StoredCase after) =>
        new(
            Learned + (before.Y == after.Y ? 0 : 1),
            Contacts + (after.Y is null && after.OutcomeAt != before.OutcomeAt ? 1 : 0),
            Values + (before.Y == after.Y && before.Value != after.Value ? 1 : 0)
        );
}
