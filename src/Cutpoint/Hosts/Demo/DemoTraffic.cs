using Cutpoint.Core;
using Cutpoint.Core.Simulating;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Serilog;

namespace Cutpoint.Hosts.Demo;

/// <summary>Two made-up front ends, which call the same operations as real ones.</summary>
internal sealed class DemoTraffic(DeploymentAdmin admin, Decider decider, OutcomeRecorder recorder) : BackgroundService
{
    private const int HeadStart = 400;
    private const int MaxCases = 200_000;
    private const int OutcomeDelay = 15;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);
    private static readonly Caller Simulator = Caller.Unlimited("simulator");

    private static readonly Story[] Stories =
    [
        new(
            "simulated-clinic",
            new()
            {
                Description =
                    "Simulated: made-up patients. Should treatment start? "
                    + "Yes means that the patient turned out to need it.",
                Learner = "pooled",
            },
            new Simulation { BValues = 1000, Seed = 1 },
            BaseOdds: 1
        ),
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
            },
            new Simulation
            {
                LevelCount = 5,
                BValues = 1000,
                Seed = 2,
            },
            BaseOdds: 4
        ),
    ];

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var story in Stories)
            await admin.TryCreateAsync(story.Name, story.Settings, Simulator);
        Log.Information(
            "Demo: every case is simulated, and the store is deleted on exit. Open the address below in a browser"
        );
        await base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(Stories.Select(story => PlayAsync(story, stoppingToken)));

    private async Task PlayAsync(Story story, CancellationToken stopping)
    {
        var levels = story.Settings.ForNewDeployment().Levels;
        var random = new SeededRandom(story.World.Seed, stream: -1);
        var awaited = new Queue<OutcomeChange?>();
        foreach (var (number, made) in story.World.Cases().Take(MaxCases).Index())
        {
            await Task.Delay(number < HeadStart ? TimeSpan.Zero : Interval, stopping);
            try
            {
                var request = new DecideRequest
                {
                    Deployment = story.Name,
                    Id = $"simulated-{number + 1}",
                    H = Confidence.Named(levels.Names[made.Level]),
                    B = story.Shifted(Millionths.ToDouble(made.B)),
                };
                var decision = (await decider.DecideAsync(request, Simulator)).Decision == 1;

                // Now and then a person goes by their own confidence instead.
                var action = random.Next(8) == 0 ? made.Level >= levels.Count / 2 : decision;
                var y = random.NextDouble() < story.Shifted(made.P);
                awaited.Enqueue(
                    action || story.Settings.Feedback is null
                        ? new OutcomeChange(request.Id, Y: y, Action: action, Correct: false, Simulator)
                        : null
                );
                if (awaited.Count > OutcomeDelay && awaited.Dequeue() is { } due)
                    await recorder.RecordAsync(story.Name, due);
            }
            catch (Exception error) when (error is RefusedException or InvalidInputException)
            {
                // A visitor got to this case or this deployment first.
            }
        }
    }

    /// <param name="BaseOdds">Multiplies the odds of both the model's confidence and the truth.</param>
    private sealed record Story(string Name, SettingsRequest Settings, Simulation World, double BaseOdds)
    {
        public double Shifted(double p) => Math.Round(BaseOdds * p / ((BaseOdds * p) + 1 - p), 3);
    }
}
