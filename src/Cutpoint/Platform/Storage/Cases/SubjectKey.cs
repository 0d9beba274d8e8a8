using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Platform.Storage;

/// <summary>A number that stands for a subject or an id where they are only told apart, and never shown.</summary>
internal static class SubjectKey
{
    /// <summary>Odd, so that it is never <see cref="Subjects.None"/>.</summary>
    public static long Of(string? name) =>
        name is null ? Subjects.None : (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(name.AsSpan())) | 1;
}
