using System.Globalization;
using CsvHelper;
using Cutpoint.Features.Backtests;
using Cutpoint.Platform.Files;

namespace Cutpoint.Hosts.Commands;

/// <summary>What each learner decided for each case, as CSV in the order of the file that was replayed.</summary>
internal static class DecisionsFile
{
    public static void Write(Stream file, IReadOnlyList<string> ids, BacktestReport report)
    {
        if (file.CanSeek && file.Length > 0)
            file.SetLength(0);

        using var csv = new CsvWriter(new StreamWriter(file, leaveOpen: true), CultureInfo.InvariantCulture);
        WriteRow(csv, ["id", .. report.Learners.Select(result => result.Learner)]);
        foreach (var (row, id) in ids.Index())
        {
            WriteRow(
                csv,
                [SpreadsheetText.Protect(id), .. report.Decisions!.Select(decisions => decisions[row] ? "1" : "0")]
            );
        }
    }

    private static void WriteRow(CsvWriter csv, string[] cells)
    {
        foreach (var cell in cells)
            csv.WriteField(cell);
        csv.NextRecord();
    }
}
