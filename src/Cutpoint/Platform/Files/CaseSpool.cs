using System.Collections;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Cases that are read once and gone through many times. The first stay in memory, and the rest go to a temporary file.
/// One thread adds them, and several can read them at once.
/// </summary>
internal sealed class CaseSpool : IChunkedCases, IDisposable
{
    private const int ChunkCases = ChunkFile.ChunkCases;
    private const int ChunksInMemory = 40;
    private const int ChunksPerYield = 4;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(5);

    private readonly Case[][] first = new Case[ChunksInMemory][];
    private ChunkFile? middle;
    private Case[] last = new Case[ChunkCases];
    private volatile int fullChunks;

    public GroupTable Groups { get; } = new();

    public long Count { get; private set; }

    /// <summary>The work that is still adding cases. Readers follow it to its end, and fail if it does.</summary>
    public Task Filling { get; set; } = Task.CompletedTask;

    public IEnumerable<ArraySegment<Case>> Chunks
    {
        get
        {
            ChunkFile.Reader? reader = null;
            for (var index = 0; WaitForChunk(index); index++)
            {
                yield return index < ChunksInMemory ? first[index] : (reader ??= new(middle!)).Next();

                // Long passes keep every core busy, and a decision would otherwise wait for the end of a time slice.
                if (index % ChunksPerYield == 0)
                    Thread.Yield();
            }

            if (Count % ChunkCases > 0)
                yield return new ArraySegment<Case>(last, 0, (int)(Count % ChunkCases));
        }
    }

    public void Add(in Case each)
    {
        last[Count++ % ChunkCases] = each;
        if (Count % ChunkCases != 0)
            return;

        if (fullChunks < ChunksInMemory)
        {
            first[fullChunks] = last;
            last = new Case[ChunkCases];
        }
        else
        {
            (middle ??= new ChunkFile()).Add(last);
        }

        fullChunks++;
    }

    public IEnumerator<Case> GetEnumerator() => Chunks.SelectMany(chunk => chunk).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => middle?.Dispose();

    /// <summary>False if the cases end before this chunk is full.</summary>
    private bool WaitForChunk(int index)
    {
        while (index >= fullChunks && !Filling.IsCompleted)
            Task.WaitAny([Filling], Pause);
        if (Filling.IsCompleted)
            Filling.GetAwaiter().GetResult();
        return index < fullChunks;
    }
}
