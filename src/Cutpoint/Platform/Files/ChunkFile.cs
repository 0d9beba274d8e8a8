using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Full chunks of cases in a temporary file. Most fields go unused, so a chunk is stored word by word, and without the
/// words that are zero in all of its cases.
/// </summary>
internal sealed class ChunkFile : IDisposable
{
    // Few enough to keep a chunk off the large object heap.
    public const int ChunkCases = 512;

    private static readonly int WordsPerCase = Unsafe.SizeOf<Case>() / sizeof(long);

    private readonly FileStream file = FileLimits.CreateTemporary();
    private readonly List<Stored> stored = [];
    private readonly long[] packed = new long[ChunkCases * WordsPerCase];

    public void Add(Case[] cases)
    {
        var words = WordsOf(cases);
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

        var chunk = new Stored(Offset: stored is [.., var before] ? before.Offset + before.Bytes : 0, used);
        RandomAccess.Write(file.SafeFileHandle, MemoryMarshal.AsBytes(packed.AsSpan(0, length)), chunk.Offset);
        lock (stored)
            stored.Add(chunk);
    }

    public void Dispose() => file.Dispose();

    private static Span<long> WordsOf(Case[] cases) => MemoryMarshal.Cast<Case, long>(cases.AsSpan());

    private Stored At(int index)
    {
        lock (stored)
            return stored[index];
    }

    private void Unpack(Stored chunk, Span<long> buffer, Span<long> words)
    {
        var bytes = MemoryMarshal.AsBytes(buffer)[..chunk.Bytes];
        if (RandomAccess.Read(file.SafeFileHandle, bytes, chunk.Offset) < bytes.Length)
            throw new EndOfStreamException();

        for (var word = 0; word < WordsPerCase; word++)
        {
            if ((chunk.Used & (1ul << word)) == 0)
                continue;

            var column = buffer[..ChunkCases];
            for (var row = 0; row < column.Length; row++)
                words[(row * WordsPerCase) + word] = column[row];
            buffer = buffer[ChunkCases..];
        }
    }

    /// <summary>Goes through the chunks that have been added.</summary>
    public sealed class Reader(ChunkFile source)
    {
        private readonly long[] buffer = new long[ChunkCases * WordsPerCase];
        private readonly Case[] cases = new Case[ChunkCases];
        private ulong filled;
        private int next;

        /// <summary>It holds only until the next is taken.</summary>
        public Case[] Next()
        {
            var chunk = source.At(next++);
            if (chunk.Used != filled)
                Array.Clear(cases);
            filled = chunk.Used;
            source.Unpack(chunk, buffer, WordsOf(cases));
            return cases;
        }
    }

    /// <param name="Used">A bit for each of a case's words that is in the file.</param>
    private readonly record struct Stored(long Offset, ulong Used)
    {
        public int Bytes => BitOperations.PopCount(Used) * ChunkCases * sizeof(long);
    }
}
