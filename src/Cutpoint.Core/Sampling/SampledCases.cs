using System.Collections;
using Cutpoint.Core.Diagnostics;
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
        private readonly DaySpan days = sample.Days;
        private ArraySegment<Case> chunk = ArraySegment<Case>.Empty;
        private int next;
        private int place;
        private SampledCase current;

        public ref readonly SampledCase Current => ref current;

        SampledCase IEnumerator<SampledCase>.Current => current;

        object IEnumerator.Current => current;

        public bool MoveNext()
        {
            while (next < chunk.Count || TryNextChunk())
            {
                ref readonly var each = ref chunk.Array![chunk.Offset + next++];
                if (!days.Contains(each.Day))
                    continue;

                current.Cluster = each.Subject == Subjects.None ? 0 : sample.ClusterAt(place);
                place++;
                sample.Weigh(each, ref current, resampler);
                if (!onlyScored || current.IsScored)
                    return true;
            }

            return false;
        }

        public void Reset() => throw new NotSupportedException();

        public void Dispose() => chunks.Dispose();

        private bool TryNextChunk()
        {
            if (!chunks.MoveNext())
                return false;

            (chunk, next) = (chunks.Current, 0);
            return true;
        }
    }
}
