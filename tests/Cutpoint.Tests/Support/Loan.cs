using System.Text;

namespace Cutpoint.Tests.Support;

/// <summary>A made-up loan. A riskier one pays more, and what it really brings strays from its stakes.</summary>
public sealed record Loan(string Id, double H, double B, int Y, int Gain, int Loss, int Value)
{
    public bool ModelGrants => B > Math.Round((double)Loss / (Gain + Loss), 6);

    public static List<Loan> Book(int count, int seed)
    {
        var random = new Random(seed);
        Loan Draw(int row)
        {
            var (h, b) = (Math.Round(random.NextDouble(), 2), Math.Round(0.3 + (0.7 * random.NextDouble()), 4));
            var y = random.NextDouble() < (0.5 * h) + (0.5 * b) ? 1 : 0;
            var amount = random.Next(1000, 30_000);
            var (gain, loss) = ((int)(amount * (0.5 - (0.3 * b))), (int)(amount * 0.45));
            var value = (int)((y == 1 ? gain : -loss) * (0.5 + random.NextDouble()));
            return new Loan($"loan-{seed}-{row}", h, b, y, gain, loss, value);
        }

        return [.. Enumerable.Range(0, count).Select(Draw)];
    }

    public static string File(IEnumerable<Loan> loans)
    {
        var file = new StringBuilder("id,h,b,y,interest,at_risk,cash\n");
        foreach (var (id, h, b, y, gain, loss, value) in loans)
            file.Append($"{id},{h},{b},{y},{gain},{loss},{value}\n");
        return file.ToString();
    }

    public Task<Reply> SendAsync(Api api, string route = "/decide") =>
        api.SendAsync(
            "POST",
            route,
            new
            {
                deployment = api.Name,
                id = Id,
                h = H,
                b = B,
                stakes = new { gain = Gain, loss = Loss },
            }
        );

    public Task<Reply> ReportAsync(Api api, bool? correct = null) =>
        api.SendAsync(
            "POST",
            "/feedback",
            new
            {
                deployment = api.Name,
                id = Id,
                y = Y,
                value = Value,
                correct,
            }
        );
}
