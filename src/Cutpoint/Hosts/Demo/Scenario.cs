using Cutpoint.Core;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Interactions;

namespace Cutpoint.Hosts.Demo;

/// <summary>A made-up deployment.</summary>
/// <param name="BaseOdds">Multiplies the odds of both the model's confidence and the truth.</param>
/// <param name="Subject">What a case is of.</param>
/// <param name="Findings">What a person would see of a case, by its level.</param>
internal sealed record Scenario(
    string Name,
    SettingsRequest Settings,
    Simulation World,
    double BaseOdds,
    string Subject,
    string[] Findings
)
{
    public static Scenario Clinic { get; } =
        new(
            "simulated-clinic",
            new()
            {
                Description = "Simulated: made-up patients. Should treatment start?",
                HorizonDays = 30,
                StartFrom = "clinic",
            },
            new Simulation { BValues = 1000, Seed = 1 },
            BaseOdds: 1,
            Subject: "Patient",
            [
                "alert, eating well, no fever",
                "tired, slight fever",
                "fever, fast pulse",
                "confused, fever, low blood pressure",
            ]
        )
        {
            OddsPerLevel = 2.5,
        };

    public static Scenario Lender { get; } =
        new(
            "simulated-lending",
            new()
            {
                Description = "Simulated: made-up applicants. Should the loan be granted?",
                Levels = ["E", "D", "C", "B", "A"],
                StartFrom = "lender",
                Utility = new(TruePositive: 1500, FalsePositive: -6000),
                Words = new() { Unit = "dollars" },
                ExplorationRate = 0.05,
                ExploreMaxLoss = 9000,
                HorizonDays = 90,
            },
            new Simulation
            {
                LevelCount = 5,
                BValues = 1000,
                Seed = 2,
            },
            BaseOdds: 4,
            Subject: "Applicant",
            [
                "no steady income, two recent defaults",
                "new job, several late payments",
                "steady job, much other debt",
                "steady job, one late payment",
                "ten years in one job, no debts",
            ]
        )
        {
            Margins = [0.3m, 0.22m, 0.15m, 0.11m, 0.08m],
        };

    public static IReadOnlyList<Scenario> All { get; } = [Clinic, Lender];

    /// <summary>By level, the share of its amount that a loan earns. Null if the cases have no stakes.</summary>
    private decimal[]? Margins { get; init; }

    /// <summary>What the person sees beyond the simulation's usual, so that a gain shows in a few months.</summary>
    private double OddsPerLevel { get; init; } = 1;

    /// <summary>A loan of 2,000 to 20,000, of which a default loses 60%.</summary>
    public CaseStakes? StakesOf(int level, SeededRandom random)
    {
        if (Margins is null)
            return null;
        var amount = 1000 * (2 + random.Next(19));
        return new CaseStakes(Gain: Margins[level] * amount, Loss: 0.6m * amount);
    }

    public double ScoreOf(PastCase made) => Times(Millionths.ToDouble(made.B), BaseOdds);

    /// <summary>The true chance of the outcome 1.</summary>
    public double ChanceOf(PastCase made) =>
        Times(made.P, BaseOdds * Math.Pow(OddsPerLevel, made.Level - ((World.LevelCount - 1) / 2.0)));

    private static double Times(double p, double odds) => Math.Round(odds * p / ((odds * p) + 1 - p), 3);
}
