using System.Collections;
using System.Numerics;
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

    private static readonly int WordsPerCase = Unsafe.SizeOf<Case>() / sizeof(long);

    private readonly List<Case[]> first = [];
    private readonly List<Stored> stored = [];
    private long[]? packed;
    private Case[] last = new Case[ChunkCases];
    private FileStream? file;

    public GroupTable Groups { get; } = new();

    public long Count { get; private set; }

    public IEnumerable<ArraySegment<Case>> Chunks
    {
        get
        {
            Reader? reader = null;
            for (long chunk = 0; chunk * ChunkCases < Count; chunk++)
            {
                var size = (int)Math.Min(ChunkCases, Count - (chunk * ChunkCases));
                var cases =
                    size < ChunkCases ? last
                    : chunk < first.Count ? first[(int)chunk]
                    : (reader ??= new Reader(file!)).Read(stored[(int)chunk - first.Count]);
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
            Store();
        }
    }

    public IEnumerator<Case> GetEnumerator() => Chunks.SelectMany(chunk => chunk).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => file?.Dispose();

    private static Span<long> WordsOf(Case[] cases) => MemoryMarshal.Cast<Case, long>(cases.AsSpan());

    /// <summary>Most fields go unused, so the words that are zero in all of a chunk's cases are left out.</summary>
    private void Store()
    {
        packed ??= new long[ChunkCases * WordsPerCase];
        var words = WordsOf(last);
        var (used, length) = (0ul, 0);
        for (var word = 0; word < WordsPerCase; word++)
        {
            var column = packed.AsSpan(length, ChunkCases);
            for (var row = 0; row < column.Length; row++)
                column[row] = words[(row * WordsPerCase) + word];
            if (!column.ContainsAnyExcept(0))
                continue;

            used |= 1ul << word;
            length += ChunkCases;
        }

        file ??= FileLimits.CreateTemporary();
        var chunk = new Stored(Offset: stored is [.., var before] ? before.Offset + before.Bytes : 0, used);
        RandomAccess.Write(file.SafeFileHandle, MemoryMarshal.AsBytes(packed.AsSpan(0, length)), chunk.Offset);
        stored.Add(chunk);
    }

    /// <param name="Used">A bit for each of a case's words that is in the file.</param>
    private readonly record struct Stored(long Offset, ulong Used)
    {
        public int Bytes => BitOperations.PopCount(Used) * ChunkCases * sizeof(long);
    }

    private sealed class Reader(FileStream file)
    {
        private readonly long[] packed = new long[ChunkCases * WordsPerCase];
        private readonly Case[] cases = new Case[ChunkCases];
        private ulong filled;

        public Case[] Read(Stored chunk)
        {
            var bytes = MemoryMarshal.AsBytes(packed.AsSpan())[..chunk.Bytes];
            if (RandomAccess.Read(file.SafeFileHandle, bytes, chunk.Offset) < bytes.Length)
                throw new EndOfStreamException();

            var words = WordsOf(cases);
            if (filled != chunk.Used)
                words.Clear();
            filled = chunk.Used;

            var start = 0;
            for (var word = 0; word < WordsPerCase; word++)
            {
                if ((filled & (1ul << word)) == 0)
                    continue;

                var column = packed.AsSpan(start, ChunkCases);
                for (var row = 0; row < column.Length; row++)
                    words[(row * WordsPerCase) + word] = column[row];
                start += ChunkCases;
            }

            return cases;
        }
    }
}
