using System.Security.Cryptography;
using System.Text;

namespace Cutpoint.Platform.Files;

/// <summary>A file that a user gave, unpacked if it was packed, and what it can be told by later.</summary>
internal sealed class SourceFile(Stream content, string? name, string sha256) : IAsyncDisposable
{
    private const int MaxNameCharacters = 255;

    /// <summary>Can be read more than once.</summary>
    public Stream Content => content;

    /// <summary>Without its folder; null if it came without a name.</summary>
    public string? Name => name;

    /// <summary>Of the file as it was given, in hexadecimal.</summary>
    public string Sha256 => sha256;

    /// <param name="file">Must be seekable. It is disposed with the result, or at once if there is none.</param>
    public static async Task<SourceFile> OpenAsync(Stream file, string? path, CancellationToken cancellation)
    {
        Stream? content = null;
        try
        {
            FileLimits.CheckSize(file.Length);
            file.Position = 0;
            var hash = await SHA256.HashDataAsync(file, cancellation);
            content = await Packing.UnpackAsync(file, cancellation) ?? file;
            return new SourceFile(content, NameIn(path), Convert.ToHexStringLower(hash));
        }
        finally
        {
            if (content != file)
                await file.DisposeAsync();
        }
    }

    public ValueTask DisposeAsync() => content.DisposeAsync();

    public static string? NameIn(string? path)
    {
        var printable = (path ?? "").Split('/', '\\')[^1].EnumerateRunes().Where(rune => !Rune.IsControl(rune));
        return string.Concat(printable.Take(MaxNameCharacters)) is { Length: > 0 } name ? name : null;
    }
}
