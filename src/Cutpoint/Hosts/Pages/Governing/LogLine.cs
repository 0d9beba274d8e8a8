using Cutpoint.Features.Audit;
using Cutpoint.Features.Importing;

namespace Cutpoint.Hosts.Pages.Governing;

/// <summary>One change on the log's page: an entry, or all the entries of a file of outcomes.</summary>
/// <param name="ProposedBy">For an approval, the caller who proposed it.</param>
public sealed record LogLine(long Version, DateTime At, string By, string Story, string? Reason, string? ProposedBy)
{
    public string? ApprovalReason { get; private init; }

    internal static LogLine Of(LogEntryView entry, string story) =>
        new(
            entry.PolicyVersion,
            entry.At,
            entry.By,
            story,
            entry.Detail?["reason"]?.ToString(),
            entry.Kind == "proposal" ? null : entry.Detail?["proposedBy"]?.ToString()
        )
        {
            ApprovalReason = entry.Detail?["approvalReason"]?.ToString(),
        };

    internal static LogLine Of(ImportView file) =>
        new(
            file.PolicyVersion,
            file.At,
            file.By,
            $"Took outcomes from {(file.FileName is { } name ? $"“{name}”" : "a file")}: {file.Describe()}",
            Reason: null,
            ProposedBy: null
        );
}
