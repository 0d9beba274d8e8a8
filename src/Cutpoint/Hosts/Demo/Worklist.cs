using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Administration;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Hosts.Pages.Answering;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Platform.Access;

namespace Cutpoint.Hosts.Demo;

/// <summary>Stands in for a record system or a loan system: a few made-up cases, each with its link.</summary>
internal static class Worklist
{
    private const int CasesEach = 5;

    public static ExtraPage Page { get; } = new("Worklist", "/console/worklist", ShowAsync);

    private static async Task<IResult> ShowAsync(
        HttpRequest request,
        Caller caller,
        DeploymentRegistry registry,
        CaseLinker linker
    )
    {
        List<WorklistPage.Section> sections = [];
        foreach (var scenario in Scenario.All)
        {
            var deployment = await registry.GetAsync(scenario.Name, caller);
            List<WorklistPage.Item> items = [];
            foreach (var (index, made) in scenario.World.Cases().Take(CasesEach).Index())
            {
                var wanted = new CaseLinkRequest
                {
                    Deployment = scenario.Name,
                    Id = $"worklist-{index + 1}",
                    B = scenario.Shifted(Millionths.ToDouble(made.B)),
                    Stakes = scenario.StakesOf(made.Level, new SeededRandom(index)),
                };
                var link = await linker.CreateAsync(wanted, caller, request);
                items.Add(
                    new(
                        link.Id,
                        scenario.Findings[made.Level],
                        link.Url,
                        await linker.AnswerOfAsync(deployment, link.Id)
                    )
                );
            }

            sections.Add(new(DeploymentView.Of(deployment), items));
        }

        return Pages.Parts.Page.Of<WorklistPage, IReadOnlyList<WorklistPage.Section>>(sections);
    }
}
