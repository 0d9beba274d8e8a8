using System.Text.RegularExpressions;

namespace Cutpoint.Tests.Architecture;

public partial class ManualTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var docs = Path.Combine(Needs.Repository, "docs");
        string[] pages =
        [
            Path.Combine(Needs.Repository, "README.md"),
            .. Directory.GetFiles(docs, "*.md"),
            .. Directory.GetFiles(Path.Combine(docs, "guides")),
        ];
        var links = pages
            .SelectMany(page => Link().Matches(File.ReadAllText(page)), (page, link) => (page, link))
            .ToList();

        Assert.NotEmpty(links);
        Assert.Empty(
            from each in links
            where !Exists(each.page, each.link)
            select $"{Path.GetFileName(each.page)}: {each.link}"
        );
    }

    private static bool Exists(string page, Match link)
    {
        var (file, anchor) = (link.Groups["file"].Value, link.Groups["anchor"].Value);
        var target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file);
        return File.Exists(target)
            && (anchor == "" || File.ReadLines(target).Any(line => line.StartsWith('#') && AnchorOf(line) == anchor));
    }

    private static string AnchorOf(string heading) =>
        string.Concat(heading.Where(each => char.IsLetterOrDigit(each) || each is ' ' or '-'))
            .Trim()
            .Replace(' ', '-')
            .ToLowerInvariant();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex Link();
}
