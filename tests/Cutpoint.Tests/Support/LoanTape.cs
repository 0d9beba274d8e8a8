using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;

namespace Cutpoint.Tests.Support;

/// <summary>A made-up book of loans, with the right columns and many that look like them.</summary>
internal static class LoanTape
{
    /// <summary>The numbers that are known of each when it is decided.</summary>
    public static IEnumerable<Dictionary<string, double>> Loans(int seed, int count)
    {
        var rows = Csv(seed).Split('\n').Select(row => row.Split(',')).ToList();
        return rows[1..(count + 1)]
            .Select(cells =>
                rows[0]
                    .Zip(cells)
                    .Where(cell => cell.First is "h" or "b" or "scheduled" or "exposed")
                    .ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture))
            );
    }

    public static string Csv(int seed)
    {
        var random = new Random(seed);
        var csv = new StringBuilder(
            "id,h,b,y,scheduled,exposed,received,net,written_off,funded,ticked,not_bad,defaults,booked,borrower,tax_number,reviewed,hunch,decided_at\n"
        );
        double Noise(double spread) => Normal.Sample(random, 0, spread);

        for (var loan = 0; loan < 1500; loan++)
        {
            var (seen, unseen) = (1.8 + Noise(0.8), Noise(0.5));
            var (h, b) = (RareWorld.Logistic(seen + unseen + Noise(0.5)), RareWorld.Logistic(seen));
            var isRepaid = random.NextDouble() < RareWorld.Logistic(seen + unseen);
            var amount = 1000 * random.Next(2, 31);
            var scheduled = (int)(amount * Math.Max(0.02, 0.16 - (0.03 * seen) + Noise(0.01)));
            var exposed = (int)(0.45 * amount);
            var received = isRepaid ? scheduled : 1 + random.Next(scheduled);
            var net = isRepaid ? scheduled : -exposed;
            var borrower = 1 + (int)(600 * Math.Pow(random.NextDouble(), 2));
            var isFunded = h > 0.8;
            var isBad = isFunded && !isRepaid;
            object[] cells =
            [
                $"L{loan}",
                $"{h:0.00}",
                $"{b:0.0000}",
                isRepaid,
                scheduled,
                exposed,
                received,
                net,
                isRepaid ? null : -exposed,
                isFunded,
                isFunded ? true : null,
                !isBad,
                isBad ? false : null,
                isFunded ? net : 0,
                borrower,
                loan % 10 == 0 ? 0 : loan,
                !isRepaid || loan % 5 == 0 ? $"{h:0.00}" : null,
                h < b ? $"{h:0.00}" : null,
                $"{new DateOnly(2020, 1, 1).AddDays(loan / 3):O}",
            ];
            csv.AppendLine(string.Join(',', cells));
        }

        return csv.ToString();
    }
}
