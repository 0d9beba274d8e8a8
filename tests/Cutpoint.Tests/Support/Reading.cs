using System.Text;
using Cutpoint.Core;
using Cutpoint.Features.Importing;
using Cutpoint.Platform.Files;

namespace Cutpoint.Tests.Support;

/// <summary>A file as an import reads it, without a database.</summary>
internal sealed record Reading(List<CaseRow> Rows, RowTally Tally, IReadOnlyList<string> Notes)
{
    /// <summary>A character per row: 1, 0, or ? while pending.</summary>
    public string Outcomes => string.Concat(Rows.Select(row => row.Case.Y is { } y ? (y ? '1' : '0') : '?'));

    public static Task<Reading> OfAsync(string text, string options = "") =>
        OfAsync(Encoding.UTF8.GetBytes(text), options);

    /// <param name="options">As in a query, but not escaped.</param>
    public static ReadOptions OptionsOf(string options)
    {
        var choices = new ReadOptions();
        foreach (
            var option in options.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(each => each.Split('=', 2))
        )
        {
            var property = OptionInfo.AllOf(typeof(ReadOptions)).Single(choice => choice.Name == option[0]).Property;
            property.SetValue(
                choices,
                Convert.ChangeType(
                    option[1],
                    Nullable.GetUnderlyingType(property.PropertyType) ?? typeof(string),
                    provider: null
                )
            );
        }

        return choices;
    }

    /// <param name="options">As in a query, but not escaped.</param>
    public static async Task<Reading> OfAsync(byte[] bytes, string options = "")
    {
        var choices = OptionsOf(options);
        await using var source = await SourceFile.OpenAsync(new MemoryStream(bytes), path: null, default);
        var deployment = choices.ToDeploymentSettings().ForNewDeployment();
        var file = new HistoryFile(
            source.Content,
            choices.ToFileSettings(),
            deployment,
            now: long.MaxValue / 2,
            default
        );
        var tally = new RowTally();
        return new Reading([.. file.Rows(tally)], tally, file.Notes);
    }

    public static async Task<string> RefusalAsync(string text, string options = "") =>
        await RefusalAsync(Encoding.UTF8.GetBytes(text), options);

    public static async Task<string> RefusalAsync(byte[] bytes, string options = "") =>
        (await Assert.ThrowsAsync<InvalidInputException>(() => OfAsync(bytes, options))).Message;
}
