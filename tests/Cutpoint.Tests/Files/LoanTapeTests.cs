using Cutpoint.Core.Replaying;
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
    public void The_wrong_column_is_named_and_a_doubt_stops_the_verdict(string options, string code, bool isDoubt)
    {
        var caught = Enumerable.Range(1, 20).Count(seed => WarningsOf(LoanTape.Csv(seed), options).Contains(code));
        var report = ReportOf(LoanTape.Csv(seed: 1), options, learner: "pooled");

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
        Assert.DoesNotContain(
            Enumerable.Range(21, 20).SelectMany(seed => WarningsOf(LoanTape.Csv(seed), options)),
            code => code.Contains("stakes") || code is "selective_feedback" or "subject_too_common" or "h_too_good"
        );

    [Fact]
    public void Nor_does_a_pilot_begin_on_a_doubt() =>
        Assert.Equal(
            VerdictWriter.CheckFirst,
            ReportOf(LoanTape.Csv(seed: 1), $"h=&{Stakes}&value=exposed").Verdict.Brief.Advice
        );
}
