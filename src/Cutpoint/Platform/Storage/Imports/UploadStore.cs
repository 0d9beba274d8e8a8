using System.IO.Compression;
using Cutpoint.Platform.Storage.Tables;
using Microsoft.EntityFrameworkCore;

namespace Cutpoint.Platform.Storage;

/// <summary>Keeps uploads in the database, so that any replica can read them, also after a restart.</summary>
internal sealed class UploadStore(Database database)
{
    private const int ChunkBytes = 1 << 20;

    public long Now => Timestamp.Of(database.Clock);

    /// <summary>It is hidden until all of its content is there.</summary>
    public async Task AddAsync(UploadRow upload, Stream content, CancellationToken cancellation)
    {
        await InsertAsync(upload);
        var buffer = new byte[ChunkBytes];
        content.Position = 0;
        for (
            var number = 0;
            await content.ReadAtLeastAsync(buffer, ChunkBytes, false, cancellation) is > 0 and var read;
            number++
        )
        {
            await InsertAsync(
                new UploadChunk
                {
                    UploadId = upload.Id,
                    Number = number,
                    Bytes = Compressed(buffer.AsSpan(0, read)),
                }
            );
            await database.YieldAsync();
        }

        await database.WriteAsync(context =>
            context
                .Uploads.Where(row => row.Id == upload.Id)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.State, UploadState.Uploaded))
        );
    }

    public async Task<UploadRow?> FindAsync(string id)
    {
        await using var context = database.CreateContext();
        return await Present(context).FirstOrDefaultAsync(row => row.Id == id);
    }

    public async Task<List<string>> IdsAsync()
    {
        await using var context = database.CreateContext();
        return await Present(context).Select(row => row.Id).ToListAsync();
    }

    /// <summary>Newest first, and without their results.</summary>
    public async Task<List<UploadRow>> ListAsync(List<string> owners)
    {
        await using var context = database.CreateContext();
        return await Present(context)
            .Where(row => owners.Contains(row.Owner))
            .OrderByDescending(row => row.CreatedAt)
            .Select(row => new UploadRow
            {
                Id = row.Id,
                Owner = row.Owner,
                IsBacktest = row.IsBacktest,
                FileName = row.FileName,
                Sha256 = row.Sha256,
                Sheet = row.Sheet,
                Preview = "",
                Summary = row.Summary,
                CreatedAt = row.CreatedAt,
                ExpiresAt = row.ExpiresAt,
                State = row.State,
                Progress = row.Progress,
            })
            .ToListAsync();
    }

    /// <summary>False if it has gone meanwhile, so that the copy may be only a part.</summary>
    public async Task<bool> CopyAsync(string id, Stream target, CancellationToken cancellation)
    {
        await using var context = database.CreateContext();
        var chunks = context.UploadChunks.Where(chunk => chunk.UploadId == id);
        for (
            var number = 0;
            await chunks.FirstOrDefaultAsync(chunk => chunk.Number == number, cancellation) is { } next;
            number++
        )
        {
            await using var unpacking = new ZLibStream(new MemoryStream(next.Bytes), CompressionMode.Decompress);
            await unpacking.CopyToAsync(target, cancellation);
        }

        return await Present(context).AnyAsync(row => row.Id == id, cancellation);
    }

    public Task ExpireAsync(string id) =>
        database.WriteAsync(context =>
            context
                .Uploads.Where(row => row.Id == id)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.ExpiresAt, 0))
        );

    /// <summary>Erases those that have expired.</summary>
    public async Task PurgeAsync(CancellationToken cancellation)
    {
        var now = Now;
        await using var context = database.CreateContext();
        foreach (
            var id in await context
                .Uploads.Where(row => row.ExpiresAt < now)
                .Select(row => row.Id)
                .ToListAsync(cancellation)
        )
        {
            await database.DeleteInChunksAsync(
                $"DELETE FROM upload_chunks WHERE upload_id = {id} AND number IN (SELECT number FROM upload_chunks WHERE upload_id = {id} LIMIT 16)",
                cancellation
            );
            await database.DeleteInChunksAsync($"DELETE FROM uploads WHERE id = {id}", cancellation);
        }
    }

    private static byte[] Compressed(ReadOnlySpan<byte> bytes)
    {
        using var packed = new MemoryStream();
        using (var packing = new ZLibStream(packed, CompressionLevel.Fastest))
            packing.Write(bytes);
        return packed.ToArray();
    }

    private IQueryable<UploadRow> Present(CutpointContext context)
    {
        var now = Now;
        return context.Uploads.Where(row => row.State != UploadState.Arriving && row.ExpiresAt >= now);
    }

    private Task<int> InsertAsync(object row) =>
        database.WriteAsync(context => context.Add(row).Context.SaveChangesAsync());
}
