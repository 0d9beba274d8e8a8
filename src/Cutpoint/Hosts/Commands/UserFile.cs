using System.Text;
using System.Text.Json;
using Cutpoint.Core;

namespace Cutpoint.Hosts.Commands;

/// <summary>A path that cannot be opened is the user's input at fault, not the program.</summary>
internal static class UserFile
{
    public static JsonSerializerOptions Indented { get; } = new(JsonSerializerOptions.Web) { WriteIndented = true };

    public static Stream Open(string path, Func<Stream> open)
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(
                "file",
                $"Cannot open {UserText.Quote(path)}: {(Directory.Exists(path) ? "it is a folder." : error.Message)}",
                "the path of a file"
            );
        }
    }

    /// <summary>Writes the text in place of whatever the file held.</summary>
    public static async Task ReplaceAsync(Stream file, string text)
    {
        if (file.CanSeek && file.Length > 0)
            file.SetLength(0);
        await file.WriteAsync(Encoding.UTF8.GetBytes(text));
    }
}
