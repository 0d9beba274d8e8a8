using System.IO.Hashing;
using System.Text;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Deployments;

/// <summary>
/// A <see cref="LogProjection"/> as bytes, after a checksum. That covers the release and the log's head too, so one test
/// finds a checkpoint that is damaged, another release's or another log's.
/// </summary>
internal static class Checkpoint
{
    private const int ChecksumBytes = 16;

    /// <summary>Raise it with any change to the bytes, since builds between releases share a version.</summary>
    private const int Layout = 4;

    private static readonly Version Release = typeof(Checkpoint).Assembly.GetName().Version!;

    public static byte[] Of(LogProjection projection)
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(new byte[ChecksumBytes]);
        projection.Write(writer);

        var content = stream.ToArray();
        ChecksumOf(projection.Head, content).CopyTo(content, 0);
        return content;
    }

    public static bool IsIntact(LogHead head, byte[] content) =>
        content.Length > ChecksumBytes && content.AsSpan().StartsWith(ChecksumOf(head, content));

    /// <summary>Of content that <see cref="IsIntact"/>.</summary>
    public static LogProjection Read(LogHead head, byte[] content)
    {
        using var reader = new BinaryReader(new MemoryStream(content, ChecksumBytes, content.Length - ChecksumBytes));
        return LogProjection.Read(reader, head);
    }

    /// <summary>The newest one that can be used, up to this version; an empty projection if there is none.</summary>
    public static async Task<LogProjection> RestoreAsync(
        CheckpointStore store,
        long deploymentId,
        long upTo,
        ConnectionPool pool
    )
    {
        foreach (var (head, _, isOfLog) in await store.ListAsync(deploymentId, pool))
        {
            if (isOfLog && head.Version <= upTo && await IntactContentAsync(store, head, pool) is { } content)
                return Read(head, content);
        }

        return new LogProjection(deploymentId);
    }

    /// <summary>Null if it is gone, or not <see cref="IsIntact"/>.</summary>
    public static async Task<byte[]?> IntactContentAsync(CheckpointStore store, LogHead head, ConnectionPool pool) =>
        await store.ContentAsync(head, pool) is { } content && IsIntact(head, content) ? content : null;

    private static byte[] ChecksumOf(LogHead head, byte[] content)
    {
        var hash = new XxHash128();
        hash.Append(Encoding.UTF8.GetBytes($"{Release} {Layout} {head.DeploymentId} {head.Version} {head.Stamp}"));
        hash.Append(content.AsSpan(ChecksumBytes));
        return hash.GetCurrentHash();
    }
}
