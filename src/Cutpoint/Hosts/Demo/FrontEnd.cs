using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Replaying;
using Cutpoint.Core.Simulating;
using Cutpoint.Deployments;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Hosts.Demo;

/// <summary>A scenario's front end, which calls the same operations as a real one.</summary>
internal sealed class FrontEnd(Scenario scenario, Decider decider, ActionRecorder actions, OutcomeRecorder recorder)
{
    private const int OwnWayOnceIn = 20;

    public static readonly Caller Simulator = Caller.Unlimited("simulator");

    private readonly DeploymentSettings settings = scenario.Settings.ForNewDeployment();
    private readonly IEnumerator<PastCase> cases = scenario.World.Cases().GetEnumerator();
    private readonly SeededRandom random = new(scenario.World.Seed, stream: -1);
    private readonly SimulatedDelays delays = new(scenario.Settings.HorizonDays ?? 0, scenario.World.Seed);
    private readonly PriorityQueue<OutcomeChange, int> awaited = new();
    private int decided;

    /// <summary>Decides some new cases, and reports the outcomes that are due.</summary>
    public async Task WorkAsync(int newCases, int today)
    {
        try
        {
            var made = Enumerable.Range(0, newCases).Select(_ => NextCase()).ToList();
            var answers = await Task.WhenAll(made.Select(DecideAsync));
            List<Task> reports = [.. made.Zip(answers, (each, answer) => ActAsync(each, answer, today))];
            while (awaited.TryPeek(out _, out var day) && day <= today)
                reports.Add(recorder.RecordAsync(scenario.Name, awaited.Dequeue()));
            await Task.WhenAll(reports);
        }
        catch (Exception error) when (error is RefusedException or InvalidInputException)
        {
            // A visitor got to a case or to the deployment first.
        }
    }

    private PastCase NextCase()
    {
        cases.MoveNext();
        return cases.Current;
    }

    private Task<DecideResponse> DecideAsync(PastCase made)
    {
        var request = new DecideRequest
        {
            Deployment = scenario.Name,
            Id = $"simulated-{++decided}",
            H = Confidence.Named(settings.Levels.Names[made.Level]),
            B = scenario.ScoreOf(made),
            Stakes = scenario.StakesOf(made.Level, random),
        };
        return decider.DecideAsync(request, Simulator);
    }

    /// <summary>What was done is reported with the outcome, or at once for a case that will get none.</summary>
    private Task ActAsync(PastCase made, DecideResponse answer, int today)
    {
        var isFullFeedback = settings.Learning.Feedback == FeedbackMode.Full;

        // Now and then a clinician goes by their own confidence instead.
        var isOwnWay = isFullFeedback && random.Next(OwnWayOnceIn) == 0;
        var action = isOwnWay ? made.Level >= settings.Levels.Count / 2 : answer.Decision == 1;
        var y = random.NextDouble() < scenario.ChanceOf(made);
        if (!action && !isFullFeedback)
            return actions.RecordAsync(scenario.Name, answer.Id, new ActionRequest(Action: 0), Simulator);

        var outcome = new OutcomeChange(answer.Id, Y: y, Action: action, Correct: false, Simulator);
        awaited.Enqueue(outcome, today + delays.Next(y));
        return Task.CompletedTask;
    }
}
