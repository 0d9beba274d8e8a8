using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Cutpoint.Features.Importing;

/// <summary>
/// Rows without ids are named after their file's sequence of levels and b. The same cases saved another way, or with
/// outcomes filled in since, then count once. A storage format.
/// </summary>
internal sealed class SequenceHash : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public int Count { get; private set; }

    /// <summary>Of the rows so far.</summary>
    public string Name => Convert.ToHexStringLower(hash.GetCurrentHash(), 0, 8);

    /// <param name="number">From 1.</param>
    public static string IdOf(string name, int number) => $"import-{name}-{number:D8}";

    public void Add(in CaseRow row)
    {
        hash.AppendData(MemoryMarshal.AsBytes([row.Context]));
        Count++;
    }

    public void Dispose() => hash.Dispose();
}
