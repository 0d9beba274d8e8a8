using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Policies;

/// <summary>
/// Decides with an approved version while learning goes on. A pin is an entry of the log, like a change of settings,
/// and so is each step of a second person's approval.
/// </summary>
internal sealed class Pinning(DeploymentRegistry registry, PolicyReader policies)
{
    /// <param name="version">Null removes the pin.</param>
    public Task<PolicyView> PinAsync(
        string name,
        long? version,
        string? reason,
        Caller caller,
        ConcurrencyToken? shown = null
    ) => ChangeAsync(name, caller, shown, newest =>
        {
            if (version == newest.PinnedVersion)
                return null;
            if (newest.Settings.RequireApproval)
            {
                throw new RefusedException(
                    ErrorCode.ApprovalRequired,
                    "This deployment requires approval. Propose the change, and have another admin approve it."
                );
            }

            return version is { } wanted
                ? (EntryKind.Pin, new PinDetail(PolicyReader.Existing(wanted, newest), Reason.Checked(reason)).ToJson())
                : (EntryKind.Unpin, Reason.ToJson(Reason.Checked(reason)));
        });

    /// <summary>Takes the place of any that waits.</summary>
    /// <param name="version">Null proposes to stop requiring approval.</param>
    public Task<PolicyView> ProposeAsync(
        string name,
        long? version,
        string? reason,
        Caller caller,
        ConcurrencyToken? shown = null
    ) => ChangeAsync(name, caller, shown, newest =>
        {
            if (!newest.Settings.RequireApproval)
            {
                throw new InvalidInputException(
                    "version",
                    "This deployment does not require approval, so pin the version directly.",
                    "a proposal only after requireApproval is set"
                );
            }

            var proposed = new PinDetail(
                version is { } wanted ? PolicyReader.Existing(wanted, newest) : null,
                Reason.Checked(reason)
                    ?? throw ErrorCode.MissingField.At(
                        "reason",
                        "The approver needs a reason.",
                        "a sentence in reason"
                    ),
                ProposedBy: caller.Name,
                Terms: version is null ? null : ApprovalTerms.Of(newest.Settings)
            );
            return proposed == newest.Proposal?.Detail ? null : (EntryKind.Proposal, proposed.ToJson());
        });

    public Task<PolicyView> ApproveAsync(
        string name,
        long id,
        string? reason,
        Caller caller,
        ConcurrencyToken? shown = null
    ) => ChangeAsync(name, caller, shown, async (newest, transaction) =>
        {
            // A retry finds it approved.
            if (id == newest.Approved)
                return null;

            var proposed = newest.Proposal?.Id == id ? newest.Proposal.Detail : throw Unknown(id);
            await CheckSecondPersonAsync(transaction, proposed.ProposedBy!, caller.Name);

            var approved = proposed with { ApprovalReason = Reason.Checked(reason) };
            return proposed.Version is null
                ? (
                    EntryKind.Settings,
                    (newest.Settings with { RequireApproval = false, Approved = null }).ToJson(
                        census: null,
                        proposed.Reason,
                        approved
                    )
                )
                : (EntryKind.Pin, approved.ToJson());
        });

    /// <summary>Any admin may, also the one who proposed it.</summary>
    public Task<PolicyView> RejectAsync(string name, string? reason, Caller caller, ConcurrencyToken? shown = null) =>
        ChangeAsync(name, caller, shown, newest =>
            newest.Proposal is null ? null : (EntryKind.Rejection, Reason.ToJson(Reason.Checked(reason)))
        );

    private static async Task CheckSecondPersonAsync(Transaction transaction, string proposer, string approver)
    {
        if (!await PeopleStore.AreOnePersonAsync(transaction, proposer, approver))
            return;

        throw new RefusedException(
            ErrorCode.ApprovalRequired,
            proposer == approver
                ? "You made this proposal, so another admin must approve it."
                : "A key counts as the signed-in person who made it, so this would be one person approving their own "
                    + "proposal. Another admin must sign in and approve it."
        );
    }

    private static RefusedException Unknown(long id) =>
        new(
            ErrorCode.UnknownProposal,
            $"The proposal {id} is not waiting for approval. It may have been replaced or rejected, so look at the current one first.",
            "proposal",
            "the id of the proposal in /policy"
        );

    private Task<PolicyView> ChangeAsync(
        string name,
        Caller caller,
        ConcurrencyToken? shown,
        Func<Snapshot, (EntryKind Kind, string? Detail)?> entry
    ) => ChangeAsync(name, caller, shown, (newest, _) => Task.FromResult(entry(newest)));

    private Task<PolicyView> ChangeAsync(
        string name,
        Caller caller,
        ConcurrencyToken? shown,
        Func<Snapshot, Transaction, Task<(EntryKind Kind, string? Detail)?>> entry
    ) => registry.UseAsync(name, caller, async deployment =>
        {
            await deployment.ChangeAsync(caller, (newest, transaction) =>
            {
                shown?.Check(ConcurrencyToken.Of(newest));
                return entry(newest, transaction);
            });
            return await policies.CurrentAsync(deployment);
        });
}
