using Cutpoint.Core.Simulating;
using Cutpoint.Features.Administration;

namespace Cutpoint.Hosts.Demo;

/// <summary>A made-up deployment.</summary>
/// <param name="BaseOdds">Multiplies the odds of both the model's confidence and the truth.</param>
internal sealed record Story(string Name, SettingsRequest Settings, Simulation World, double BaseOdds)
{
    public static Story Clinic { get; } =
        new(
            "simulated-clinic",
            new()
            {
                Description =
                    "Simulated: made-up patients. Should treatment start? Yes means that the patient turned out to need it.",
                HorizonDays = 30,
            },
            new Simulation { BValues = 1000, Seed = 1 },
            BaseOdds: 1
        );

    public static Story Lender { get; } =
        new(
            "simulated-lending",
            new()
            {
                Description =
                    "Simulated: made-up applicants. Should the loan be granted? "
                    + "Yes means that it was repaid; refused loans have no outcome.",
                Levels = ["E", "D", "C", "B", "A"],
                Utility = new(1, -4, 0, 0),
                Feedback = "selective",
                HorizonDays = 90,
            },
            new Simulation
            {
                LevelCount = 5,
                BValues = 1000,
                Seed = 2,
            },
            BaseOdds: 4
        );

    public double Shifted(double p) => Math.Round(BaseOdds * p / ((BaseOdds * p) + 1 - p), 3);
}
