using Cutpoint.Core.Replaying;
using Cutpoint.Features.Reports;

namespace Cutpoint.Hosts.Pages.Charts;

/// <summary>The charts that go by the month of the decision.</summary>
internal static class MonthPlots
{
    private static readonly Scale Month = new("Month of the decision", Time: TimeUnit.Month);
    private static readonly Scale Share = new("Share acted on", Percent: true);

    public static Chart ActedOn(IReadOnlyList<LearnerResult> learners)
    {
        static Line LineOf(LearnerResult result, int index) =>
            new(result.Learner, Pen.Number(index), [.. result.Months!.Select(month => At(month.Month, month.Share))]);

        return new Chart(
            "Cases acted on, month by month.",
            "Counting outcomes as they come makes early bad news look like all the news.",
            X: Month,
            Y: Share,
            [.. learners.Select(LineOf)]
        );
    }

    public static Chart ActedOn(IReadOnlyList<MonthView> months)
    {
        var marks = months
            .Where(month => month.ShareActedOn is not null)
            .Select(month => At(month.Month, month.ShareActedOn!.Value));
        return new Chart(
            "Cases acted on.",
            "By what the person did where that is known, and otherwise by the recommendation.",
            X: Month,
            Y: Share,
            [new Line("acted on", Pen.Number(0), [.. marks], Dotted: true)]
        );
    }

    public static Chart Outcomes(IReadOnlyList<MonthView> months)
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
            "How often the outcome was yes among mature cases. A gap that opens is a sign of drift.",
            X: Month,
            Y: new Scale("Outcomes of yes", Percent: true),
            [
                LineOf("observed", 0, month => month.Observed),
                LineOf("expected by the model", 1, month => month.Expected),
            ]
        );
    }

    private static Mark At(DateOnly month, double height) => new(TimeAxis.PositionOf(month), height);
}
