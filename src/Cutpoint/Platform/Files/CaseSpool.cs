using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Cases that are read once and gone through many times. The first stay in memory, and the rest go to a temporary file.
/// Add all of them first. Several threads can then read them at once.
/// </summary>
internal sealed class CaseSpool : IChunkedCases, IDisposable
{
    // Few enough to keep a chunk off the large object heap.
    private const int ChunkCases = 512;
    private const int ChunksInMemory = 40;

    private readonly List<Case[]> first = [];
    private Case[] last = new Case[ChunkCases];
    private FileStream? file;

    public GroupTable Groups { get; } = new();

    public long Count { get; private set; }

    public IEnumerable<ArraySegment<Case>> Chunks
    {
        get
        {
            Case[]? buffer = null;
            for (long chunk = 0; chunk * ChunkCases < Count; chunk++)
            {
                var size = (int)Math.Min(ChunkCases, Count - (chunk * ChunkCases));
                var cases =
                    size < ChunkCases ? last
                    : chunk < first.Count ? first[(int)chunk]
                    : Read(chunk, buffer ??= new Case[ChunkCases]);
                yield return new ArraySegment<Case>(cases, 0, size);
            }
        }
    }

    public void Add(in Case each)
    {
        last[Count++ % ChunkCases] = each;
        if (Count % ChunkCases != 0)
            return;

        if (first.Count < ChunksInMemory)
        {
            first.Add(last);
            last = new Case[ChunkCases];
        }
        else
        {
            file ??= FileLimits.CreateTemporary();
            RandomAccess.Write(
                file.SafeFileHandle,
                MemoryMarshal.AsBytes<Case>(last),
                OffsetOf((Count / ChunkCases) - 1)
            );
        }
    }

    public IEnumerator<Case> GetEnumerator() => Chunks.SelectMany(chunk => chunk).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => file?.Dispose();

    private static long OffsetOf(long chunk) => (chunk - ChunksInMemory) * ChunkCases * Unsafe.SizeOf<Case>();

    private Case[] Read(long chunk, Case[] buffer)
    {
        var bytes = MemoryMarshal.AsBytes(buffer.AsSpan());
        return RandomAccess.Read(file!.SafeFileHandle, bytes, OffsetOf(chunk)) == bytes.Length
            ? buffer
            : throw new EndOfStreamException();
    }
}
