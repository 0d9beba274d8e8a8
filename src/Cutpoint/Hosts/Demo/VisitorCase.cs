using Cutpoint.Core;
using Cutpoint.Features.CaseLinks;

namespace Cutpoint.Hosts.Demo;

/// <summary>A made-up case for the visitor to decide.</summary>
/// <param name="Y">How it is going to turn out.</param>
internal sealed record VisitorCase(string Deployment, string Id, string Findings, CaseLinkRequest Request, bool Y)
{
    public static IReadOnlyList<VisitorCase> All { get; } = [.. Scenario.All.SelectMany(Of)];

    private static IEnumerable<VisitorCase> Of(Scenario scenario)
    {
        var random = new SeededRandom(scenario.World.Seed, stream: -2);
        var oneOfEachLevel = scenario.World.Cases().DistinctBy(made => made.Level).Take(scenario.Findings.Length);
        foreach (var (index, made) in oneOfEachLevel.Index())
        {
            var request = new CaseLinkRequest
            {
                Deployment = scenario.Name,
                Id = $"worklist-{index + 1}",
                B = scenario.ScoreOf(made),
                Stakes = scenario.StakesOf(made.Level, random),
            };
            var findings = $"{scenario.Subject} {index + 1}: {scenario.Findings[made.Level]}";
            yield return new(
                scenario.Name,
                request.Id,
                findings,
                request,
                Y: random.NextDouble() < scenario.ChanceOf(made)
            );
        }
    }
}
