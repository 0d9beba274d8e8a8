using System.Collections.Concurrent;
using Cutpoint.Core.Learning;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Answering;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Hosts.Demo;

/// <summary>Stands in for a record system or a loan system: it links to a few cases, and reports how they turn out.</summary>
internal sealed class Worklist(
    DeploymentRegistry registry,
    CaseLinker linker,
    OutcomeRecorder recorder,
    DayRollover days
)
{
    private const int DaysToOutcome = 4;

    private readonly Dictionary<(long Deployment, string Id), int> daysWaited = [];
    private readonly ConcurrentDictionary<(long Deployment, string Id), WorklistPage.Lesson> lessons = new();

    public static ExtraPage Page { get; } =
        new(
            "Worklist",
            "/console/worklist",
            (Worklist worklist, HttpContext context, Caller caller) => worklist.ShowAsync(context, caller),
            Introduction: "This is a demo. A made-up clinic and a made-up lender each decide cases with a model's help, and a day passes each second. "
                + "Cutpoint learns from their outcomes how sure the model must be, given how sure the person is.",
            Invitation: "Decide a case yourself",
            (deployment, id) =>
                VisitorCase.All.FirstOrDefault(each => each.Deployment == deployment && each.Id == id)?.Findings
        );

    /// <summary>Reports the outcomes that are due. Returns whether any was awaited.</summary>
    public async Task<bool> PassDayAsync()
    {
        var isAwaited = false;
        foreach (var each in VisitorCase.All)
        {
            if (Find(each.Deployment) is not { } deployment)
                continue;
            try
            {
                if (await linker.AnswerOfAsync(deployment, each.Id) is not { } answer || !Awaits(deployment, answer))
                    continue;

                isAwaited = true;
                var key = (deployment.Id, each.Id);
                daysWaited[key] = daysWaited.GetValueOrDefault(key) + 1;
                if (daysWaited[key] >= DaysToOutcome)
                    lessons[key] = await ReportAsync(deployment, each, answer);
            }
            catch (RefusedException)
            {
                // The visitor got to the case or to the deployment first.
            }
        }

        return isAwaited;
    }

    private static bool Awaits(Deployment deployment, InteractionView? answer) =>
        answer is { Y: null, LostAt: null, Action: { } action }
        && (action == 1 || deployment.Current.Settings.Learning.Feedback == FeedbackMode.Full);

    /// <summary>Null once the visitor has deleted it.</summary>
    private Deployment? Find(string name) => registry.All.FirstOrDefault(deployment => deployment.Name == name);

    private async Task<WorklistPage.Lesson> ReportAsync(Deployment deployment, VisitorCase each, InteractionView answer)
    {
        double Threshold()
        {
            var now = deployment.Current;
            return answer.Level is { } level
                ? now.Policy.Thresholds[now.Settings.Levels.OfName(level)]
                : now.Policy.ThresholdWithoutH ?? 0;
        }

        // The simulated cases wait meanwhile, so the change is this outcome's alone.
        await days.KeepUpAsync(deployment);
        var before = Threshold();
        await recorder.RecordAsync(
            each.Deployment,
            new OutcomeChange(each.Id, each.Y, Action: null, Correct: false, FrontEnd.Simulator)
        );
        return new(before, After: Threshold());
    }

    private async Task<IResult> ShowAsync(HttpContext context, Caller caller)
    {
        await registry.RefreshAllAsync();
        List<WorklistPage.Section> sections = [];
        foreach (var cases in VisitorCase.All.GroupBy(each => each.Deployment))
        {
            if (Find(cases.Key) is not { } deployment || !caller.MayUse(cases.Key))
                continue;

            List<WorklistPage.Item> items = [];
            foreach (var each in cases)
            {
                var link = await linker.CreateAsync(each.Request, caller, context.Request);
                var answer = await linker.AnswerOfAsync(deployment, each.Id);
                items.Add(
                    new(
                        each.Findings,
                        link.Url,
                        answer,
                        Awaits(deployment, answer),
                        lessons.GetValueOrDefault((deployment.Id, each.Id))
                    )
                );
            }

            sections.Add(new(DeploymentView.Of(deployment), items));
        }

        if (sections.Any(section => section.Items.Any(item => item.IsAwaited)))
            context.Response.Headers["Refresh"] = "2";
        return Pages.Parts.Page.Of<WorklistPage, IReadOnlyList<WorklistPage.Section>>(sections);
    }
}
