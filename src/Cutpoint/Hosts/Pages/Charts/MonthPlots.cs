using Cutpoint.Core.Replaying;
using Cutpoint.Features.Reports;
using Cutpoint.Hosts.Pages.Wording;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>The charts that go by the month of the decision.</summary>
internal static class MonthPlots
{
    private static readonly Scale Month = new("Month of the decision", Time: TimeUnit.Month);

    public static Chart ActedOn(IReadOnlyList<LearnerResult> learners, Say say)
    {
        Line LineOf(LearnerResult result, int index) =>
            new(
                say.Way(result.Learner),
                Pen.Number(index),
                [.. result.Months!.Select(month => At(month.Month, month.Share))]
            );

        return new Chart(
            $"The share of “{say.Act}”, month by month.",
            "Counting outcomes as they come makes early bad news look like all the news.",
            X: Month,
            Y: ShareOf(say),
            [.. learners.Select(LineOf)]
        );
    }

    public static Chart ActedOn(IReadOnlyList<MonthView> months, Say say)
    {
        var marks = months
            .Where(month => month.ShareActedOn is not null)
            .Select(month => At(month.Month, month.ShareActedOn!.Value));
        return new Chart(
            $"The share of “{say.Act}”.",
            "By what the person did where that is known, and otherwise by the recommendation.",
            X: Month,
            Y: ShareOf(say),
            [new Line(say.Act, Pen.Number(0), [.. marks], Dotted: true)]
        );
    }

    public static Chart Outcomes(IReadOnlyList<MonthView> months, Say say)
    {
        var settled = months.Where(month => month.Outcomes >= Plots.MinRowsToDraw).ToList();
        Line LineOf(string name, int pen, Func<MonthView, double> count) =>
            new(
                name,
                Pen.Number(pen),
                settled.ConvertAll(month => At(month.Month, count(month) / month.Outcomes)),
                Dotted: true
            );

        return new Chart(
            "Expected against observed.",
            $"How often the outcome was “{say.Yes}” among mature cases. A gap that opens is a sign of drift.",
            X: Month,
            Y: Plots.OutcomeRate(say),
            [
                LineOf("observed", 0, month => month.Observed),
                LineOf("expected by the model", 1, month => month.Expected),
            ]
        );
    }

    private static Mark At(DateOnly month, double height) => new(TimeAxis.PositionOf(month), height);

    private static Scale ShareOf(Say say) => new($"Share “{say.Act}”", Percent: true);
}
