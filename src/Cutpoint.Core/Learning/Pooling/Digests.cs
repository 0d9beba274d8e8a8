using Cutpoint.Core.Counting;

namespace Cutpoint.Core.Learning.Pooling;

/// <summary>Each level's digest, made again only after that level has changed.</summary>
internal sealed class Digests(Counts counts)
{
    private readonly LevelDigest?[] digests = new LevelDigest?[counts.LevelCount];

    public LevelDigest[] All
    {
        get
        {
            for (var level = 0; level < digests.Length; level++)
                digests[level] ??= new LevelDigest(counts[level]);
            return digests!;
        }
    }

    public List<Group>[] Groups => Array.ConvertAll(All, digest => digest.Groups);

    public void Forget(int level) => digests[level] = null;
}
