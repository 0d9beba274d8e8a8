using System.CommandLine;

namespace Cutpoint.Hosts.Commands;

internal static class Examples
{
    private static readonly string[] Lines =
    [
        "demo",
        "serve --urls http://localhost:8080",
        "replay cases.csv --by-date --horizon-days 90 --html report.html",
        "replay loans.xlsx --h grade --b score --y status --positive repaid --levels G,F,E,D,C,B,A --utility 1,-4,0,0",
        "import cases.csv --deployment sepsis --percent h,b --horizon-days 90",
        "import book.csv.gz --positive \"Fully Paid\" --negative \"Charged Off\" --pending Current --complement b --dry-run",
        "imports undo 12 --deployment sepsis",
        "report --deployment sepsis --from 2026-01-01 --to 2027-01-01 --html validation.html",
        "simulate --rows 5000 --b-values 1000 --output cases.csv",
        "keys create --role client --deployment sepsis",
        "keys revoke 3f9c2a71b0de",
        "verify --deployment sepsis",
        "audit",
        "transfer --from /var/lib/cutpoint",
    ];

    /// <summary>All of them under the main help, and under a command's help its own.</summary>
    public static void Print(Command command)
    {
        var lines = Lines
            .Where(line => !command.Parents.Any() || line.Split(' ').Take(2).Contains(command.Name))
            .ToList();
        if (lines.Count > 0)
        {
            Console.WriteLine(
                $"Examples:{string.Concat(lines.Select(line => $"{Environment.NewLine}  cutpoint {line}"))}"
            );
        }
    }
}
