using Cutpoint.Core;

namespace Cutpoint.Hosts.Commands;

/// <summary>A path that cannot be opened is the user's input at fault, not the program.</summary>
internal static class UserFile
{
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
}
