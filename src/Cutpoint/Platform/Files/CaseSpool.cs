using System.Collections;
using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;

namespace Cutpoint.Platform.Files;

/// <summary>
/// Cases that are read once and gone through many times. The first stay in memory, and the rest go to a temporary file.
/// Add all of them first. Several threads can then read them at once.
/// </summary>
internal sealed class CaseSpool : IChunkedCases, IDisposable
{
    private const int ChunkCases = ChunkFile.ChunkCases;
    private const int ChunksInMemory = 40;

    private readonly List<Case[]> first = [];
    private ChunkFile? middle;
    private Case[] last = new Case[ChunkCases];

    public GroupTable Groups { get; } = new();

    public long Count { get; private set; }

    public IEnumerable<ArraySegment<Case>> Chunks
    {
        get
        {
            foreach (var chunk in first.Concat(middle?.Read() ?? []))
                yield return chunk;
            if (Count % ChunkCases > 0)
                yield return new ArraySegment<Case>(last, 0, (int)(Count % ChunkCases));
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
            (middle ??= new ChunkFile()).Add(last);
        }
    }

    public IEnumerator<Case> GetEnumerator() => Chunks.SelectMany(chunk => chunk).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => middle?.Dispose();
}
