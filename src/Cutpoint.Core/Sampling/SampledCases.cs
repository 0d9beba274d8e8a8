using System.Collections;
using Cutpoint.Core.Timing;

namespace Cutpoint.Core.Sampling;

/// <summary>Cases that can be handed over many at a time.</summary>
internal interface IChunkedCases : IEnumerable<Case>
{
    /// <summary>Each holds only until the next is taken.</summary>
    IEnumerable<ArraySegment<Case>> Chunks { get; }
}

/// <summary>The cases of a sample. A case is large, so foreach hands each over by reference.</summary>
internal sealed class SampledCases(Sample sample, IEnumerable<ArraySegment<Case>> chunks, bool onlyScored)
    : IEnumerable<SampledCase>
{
    public Enumerator GetEnumerator() => new(sample, chunks.GetEnumerator(), onlyScored);

    IEnumerator<SampledCase> IEnumerable<SampledCase>.GetEnumerator() => GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal sealed class Enumerator(Sample sample, IEnumerator<ArraySegment<Case>> chunks, bool onlyScored)
        : IEnumerator<SampledCase>
    {
        private readonly Resampler resampler = new();
        private ArraySegment<Case> rest = [];
        private int next;
        private SampledCase current;

        public ref readonly SampledCase Current => ref current;

        SampledCase IEnumerator<SampledCase>.Current => current;

        object IEnumerator.Current => current;

        public bool MoveNext()
        {
            while (next < rest.Count || TryNextChunk())
            {
                ref readonly var each = ref rest.AsSpan()[next++];
                if (!sample.Days.Contains(each.Day))
                    continue;

                current.Case = each;
                sample.Weigh(ref current, resampler);
                if (!onlyScored || current.Scored is not null)
                    return true;
            }

            return false;
        }

        public void Reset() => throw new NotSupportedException();

        public void Dispose() => chunks.Dispose();

        private bool TryNextChunk()
        {
            var hasMore = chunks.MoveNext();
            (rest, next) = (hasMore ? chunks.Current : [], 0);
            return hasMore;
        }
    }
}
