using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Outcomes;
using Serilog;

namespace Cutpoint.Hosts.Demo;

/// <summary>Plays the scenarios from two years ago to two months ago. The remaining days pass while a visitor waits for an outcome.</summary>
internal sealed class DemoTraffic(
    DeploymentAdmin admin,
    Decider decider,
    ActionRecorder actions,
    OutcomeRecorder recorder,
    DayRollover days,
    DemoClock clock,
    Worklist worklist
) : BackgroundService
{
    public const int Days = 730;

    /// <summary>Twice the longest horizon, so that every chart has mature cases to draw from the start.</summary>
    private const int HeadStartDays = 180;

    /// <summary>An outcome counts only from the day after its decision, so days are kept for the visitor's cases.</summary>
    private const int ReservedDays = 60;

    private const int CasesPerDay = 10;
    private const int MaxSteps = 20_000;

    private static readonly TimeSpan DayLength = TimeSpan.FromSeconds(1);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var scenario in Scenario.All)
            await admin.TryCreateAsync(scenario.Name, scenario.Settings, FrontEnd.Simulator);
        Log.Information(
            "Demo: every case is simulated, and the store is deleted on exit. The date starts two years back, "
                + "and a day passes each second. Open the address below in a browser"
        );
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var frontEnds = Scenario.All.Select(scenario => new FrontEnd(scenario, decider, actions, recorder)).ToList();
        for (var step = 0; step < MaxSteps; step++)
        {
            await Task.Delay(step < HeadStartDays ? TimeSpan.Zero : DayLength, stoppingToken);
            var isAwaited = step >= HeadStartDays && await worklist.PassDayAsync();
            var isPassing = isAwaited || clock.DaysBehind > ReservedDays;
            await Task.WhenAll(
                frontEnds.Select(frontEnd => frontEnd.WorkAsync(isPassing ? CasesPerDay : 1, days.Today))
            );
            if (isPassing)
                clock.PassDay();
        }
    }
}
