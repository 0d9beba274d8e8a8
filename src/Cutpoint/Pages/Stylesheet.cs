namespace Cutpoint.Pages;

/// <summary>The one stylesheet, for the console and for reports that stand alone.</summary>
internal static class Stylesheet
{
    public static string Text { get; } = Read();

    private static string Read()
    {
        using var reader = new StreamReader(typeof(Stylesheet).Assembly.GetManifestResourceStream("site.css")!);
        return reader.ReadToEnd();
    }
}
