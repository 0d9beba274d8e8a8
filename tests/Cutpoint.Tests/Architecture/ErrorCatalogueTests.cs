using System.Text.RegularExpressions;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;

namespace Cutpoint.Tests.Architecture;

public partial class ErrorCatalogueTests
{
    [Fact]
    public void The_docs_list_every_code_under_its_status_and_no_other()
    {
        var documented =
            from Match row in Row().Matches(File.ReadAllText(Path.Combine(Needs.Repository, "docs", "api.md")))
            from Match code in Code().Matches(row.Groups["codes"].Value)
            select $"{row.Groups["status"]} {code.Groups["name"]}";

        Assert.Equal(
            ErrorCode.All.Select(code => $"{Problem.StatusOf(code.Kind)} {code.Name}").Order(),
            documented.Order()
        );
    }

    [GeneratedRegex(@"^\| (?<status>\d{3}) \|(?<codes>.*)\|$", RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex("`(?<name>[a-z_]+)`")]
    private static partial Regex Code();
}
