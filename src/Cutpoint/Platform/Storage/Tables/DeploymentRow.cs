namespace Cutpoint.Platform.Storage.Tables;

/// <summary>A deployment's identity and the counter of its log. Its settings are in the log.</summary>
internal sealed class DeploymentRow
{
    /// <summary>
    /// Starts the name of a draft: a deployment that nobody sees until its first file is in. No user's name has it.
    /// </summary>
    public const string DraftPrefix = "~";

    /// <summary>Never reused, so a deployment that is deleted and made again is another deployment.</summary>
    public long Id { get; init; }

    /// <summary>Null from the moment of deletion until the last of its rows is gone.</summary>
    public string? Name { get; set; }

    /// <summary>The number of the newest log entry. A writer of the log locks this row.</summary>
    public long Version { get; set; }

    /// <summary>
    /// A committed file whose staged outcomes are still being appended. Nothing else is appended meanwhile.
    /// </summary>
    public long? HeldImportId { get; set; }

    /// <summary>
    /// The version before that file. Policies stay there until the end, so that none decides on a part of it.
    /// </summary>
    public long? HeldVersion { get; set; }

    /// <summary>
    /// Under a horizon, the start of the day that is still open. No new decision is dated earlier, so none can slip
    /// into a day that the log has counted.
    /// </summary>
    public long? OpenFrom { get; set; }

    /// <summary>A <see cref="Storage.Lineage"/> as JSON; null until a file of scores comes, or the model is switched.</summary>
    public string? Lineage { get; set; }

    /// <summary>Keys the draws of exploration. It never leaves the service.</summary>
    public required byte[] Secret { get; init; }

    public long CreatedAt { get; init; }
}
