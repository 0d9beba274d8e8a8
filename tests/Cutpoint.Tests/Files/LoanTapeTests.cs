using System.Globalization;
using System.Text;
using Cutpoint.Core.Replaying;
using MathNet.Numerics.Distributions;
using static Cutpoint.Tests.Support.Replays;

namespace Cutpoint.Tests.Files;

/// <summary>A lender's tape has many columns that look like the right ones.</summary>
public class LoanTapeTests
{
    private const string Costs = "utility=1700,-7000,0,0";
    private const string Stakes = $"gain=scheduled&loss=exposed&{Costs}";

    [Theory]
    [InlineData($"gain=received&loss=exposed&{Costs}", "stakes_too_good", true)]
    [InlineData("value=written_off&utility=1,-4,0,0", "values_unlike_stakes", true)]
    [InlineData($"{Stakes}&value=exposed", "values_unlike_stakes", true)]
    [InlineData($"{Stakes}&y=not_bad&action=funded", "selective_feedback", true)]
    [InlineData($"gain=exposed&loss=scheduled&{Costs}", "stakes_unlike_utility", false)]
    [InlineData("value=net", "stakes_unlike_utility", false)]
    [InlineData($"{Costs}&h=reviewed&h-optional=true", "h_too_good", true)]
    [InlineData($"{Stakes}&value=booked", "values_unlike_stakes", true)]
    [InlineData($"{Costs}&subject=tax_number", "subject_too_common", false)]
    public void The_wrong_column_is_named_first_and_a_doubt_stops_the_verdict(string options, string code, bool isDoubt)
    {
        var caught = Enumerable.Range(1, 20).Count(seed => WarningsOf(Tape(seed), options).Contains(code));
        var report = ReportOf(Tape(seed: 1), options, learner: "pooled");

        Assert.InRange(caught, 19, 20);
        Assert.Equal(isDoubt, report.Verdict.Brief.Advice == VerdictWriter.CheckFirst);
        Assert.Equal(isDoubt, report.Verdict.Text.Contains(report.Warnings.Single(each => each.Code == code).Message));
    }

    [Theory]
    [InlineData($"{Stakes}&value=net&action=funded")]
    [InlineData("gain=scheduled&loss=exposed")]
    [InlineData($"{Costs}&value=written_off")]
    [InlineData("value=net&utility=1,-4,0,0")]
    [InlineData($"{Stakes}&action=id")]
    [InlineData($"{Costs}&h=hunch&h-optional=true")]
    [InlineData($"{Costs}&subject=borrower")]
    [InlineData($"{Costs}&subject=decided_at")]
    public void The_right_ones_raise_none_of_those(string options) =>
        Assert.DoesNotContain(Enumerable.Range(21, 20).SelectMany(seed => WarningsOf(Tape(seed), options)), code =>
            code.Contains("stakes") || code is "selective_feedback" or "subject_too_common" or "h_too_good"
        );

    [Fact]
    public void Nor_does_a_pilot_begin_on_a_doubt() =>
        Assert.Equal(
            VerdictWriter.CheckFirst,
            ReportOf(Tape(seed: 1), $"h=&{Stakes}&value=exposed").Verdict.Brief.Advice
        );

    [Theory]
    [InlineData("funded", false)]
    [InlineData("ticked", true)]
    public async Task A_declined_loan_with_an_empty_action_is_not_repaid_in_silence(string column, bool isWarned)
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                learner = "adaptive",
                feedback = "selective",
                horizonDays = 365,
                outcomeAtHorizon = 1,
            }
        );

        var reply = await api.UploadAsync($"history?y=defaults&action={column}", Tape(seed: 1));

        Assert.Equal(isWarned, reply.Text.Contains("A row with an empty action counts as acted on."));
        Assert.Equal(isWarned, (await api.WarningsAsync()).Contains("selective_feedback"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Overrules_that_are_heard_of_only_when_they_default_are_warned_of(bool areAllReported)
    {
        var api = await Services.DeploymentAsync(Engine.Sqlite, new { learner = "adaptive", feedback = "selective" });
        foreach (var (number, each) in RareWorlds.At(0.5).Sample(800, seed: 4).Index())
        {
            var isAdvised = (int)(await api.DecideAsync($"c{number}", each.H, each.B))["decision"] == 1;
            if (isAdvised || (number % 2 == 0 && (areAllReported || !each.Y)))
                (await api.FeedbackAsync($"c{number}", each.Y, 1)).Is(200);
        }

        Assert.Equal(!areAllReported, (await api.WarningsAsync()).Contains("selective_feedback"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_new_models_chance_of_default_is_noticed_before_any_loan_has_ended(bool isOfDefault)
    {
        var api = await Services.DeploymentAsync(
            Engine.Sqlite,
            new
            {
                learner = "adaptive",
                horizonDays = 365,
                model = "v1",
            }
        );
        (await api.UploadAsync("history", Tape(seed: 1))).Is(200);
        var scores = new StringBuilder("id,b\n");
        foreach (var cells in Tape(seed: 2).Split('\n')[1..81].Select(row => row.Split(',')))
        {
            var (h, b) = (
                double.Parse(cells[1], CultureInfo.InvariantCulture),
                double.Parse(cells[2], CultureInfo.InvariantCulture)
            );
            await api.DecideAsync($"new-{cells[0]}", h, b);
            scores.AppendLine($"new-{cells[0]},{(isOfDefault ? 1 - b : b):0.0000}");
        }

        var file = await api.UploadAsync("scores?model=v2", scores.ToString());
        var comparison = await api.GetAsync($"{api.Path}/comparison?model=v2");
        (await api.SendAsync("PUT", api.Path, new { switchModel = "v2" })).Is(200);
        var report = await api.GetAsync($"{api.Path}/report");

        Assert.All([file, comparison, report], reply =>
            Assert.Equal(isOfDefault, reply.Is(200).Text.Contains("confidences_opposed"))
        );
    }

    private static string Tape(int seed)
    {
        var random = new Random(seed);
        var csv = new StringBuilder(
            "id,h,b,y,scheduled,exposed,received,net,written_off,funded,ticked,not_bad,defaults,booked,borrower,tax_number,reviewed,hunch,decided_at\n"
        );
        double Noise(double spread) => Normal.Sample(random, 0, spread);
        static double Chance(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

        for (var loan = 0; loan < 1500; loan++)
        {
            var (seen, unseen) = (1.8 + Noise(0.8), Noise(0.5));
            var (h, b) = (Chance(seen + unseen + Noise(0.5)), Chance(seen));
            var isRepaid = random.NextDouble() < Chance(seen + unseen);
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
