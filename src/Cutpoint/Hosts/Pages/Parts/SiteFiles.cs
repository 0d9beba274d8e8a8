namespace Cutpoint.Hosts.Pages.Parts;

/// <summary>The stylesheet and the script, which are built into the executable.</summary>
internal static class SiteFiles
{
    public static string Stylesheet { get; } = Read("site.css");

    public static string Script { get; } = Read("site.js");

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(SiteFiles).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
