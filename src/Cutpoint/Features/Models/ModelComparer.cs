using Cutpoint.Core;
using Cutpoint.Core.Learning;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Switching;
using Cutpoint.Core.Timing;
using Cutpoint.Core.Warnings;
using Cutpoint.Deployments;
using Cutpoint.Features.Policies;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Concurrency;
using Cutpoint.Platform.Files;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Models;

internal sealed class ModelComparer(CaseStore cases, ScoreConverter converter, DayRollover days)
{
    private const int RecentCases = 200;

    /// <summary>The names of other models that the newest cases have scores of, or that it has learned for.</summary>
    public async Task<List<string>> CandidatesAsync(Deployment deployment, CancellationToken cancellation)
    {
        var (now, lineage) = (deployment.Current, await cases.LineageAsync(deployment.Id));
        var recent = await cases.NewestAsync(deployment.Id, DaySpan.All, RecentCases, cancellation);
        return
        [
            .. recent
                .SelectMany(each => lineage.OthersOf(each.Scores), (_, score) => score.Model)
                .Concat(now.Settings.Models.Reverse())
                .Except([now.DecidingModel]),
        ];
    }

    public async Task<ModelComparison> CompareAsync(
        Deployment deployment,
        string? name,
        DaySpan period,
        CancellationToken cancellation
    )
    {
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        var model = ModelFacts.Other(name, now.Settings);
        if (now.Settings.IsNamed(now.Deciding.Settings.Model, model))
        {
            throw new InvalidInputException(
                "model",
                $"{UserText.Quote(model)} is the name of the model in use.",
                "the name of another model"
            );
        }

        var switched = now.Settings.SwitchedTo(model);
        var stored = (await cases.LineageAsync(deployment.Id)).With(switched.Models);
        var (lineage, converted) = await converter.FitAsync(deployment, stored, cancellation);
        var present = switched.NameOf(now.Deciding.Settings.Model);

        await using var record = new CaseRecord();
        CaseSpool Paired(string one, string other) =>
            record.With(each => lineage.ScoreBy(other, each.Scores) is null ? null : lineage.ScoreBy(one, each.Scores));
        var (ofPresent, ofModel) = (Paired(present, model), Paired(model, present));
        var counted = record.With(each => lineage.CountedB(each.Scores));
        await record.ReadAsync(cases.All(deployment.Id, cancellation));

        return await DedicatedThread.RunAsync(() =>
        {
            Sample SampleOf(CaseSpool some, DaySpan span) =>
                new(some, now.Settings.Levels, now.Scoring, now.Calendar, span);
            var (before, after) = (SampleOf(ofPresent, period), SampleOf(ofModel, period));
            var result = HeadToHead.Of(before, after, record.Groups);
            var casebook = SampleOf(counted, DaySpan.All).CasebookOn(now.Calendar.Today, asKnown: each => each);
            var rule = now with { Policy = casebook.LearnerFor(now.Settings.Learning).CurrentPolicy() };
            return new ModelComparison(
                model,
                now.DecidingModel,
                after.Count,
                after.Scored,
                result?.Difference,
                result?.Differing ?? 0,
                result?.Groups ?? [],
                AucView.Of(after).Model,
                AucView.Of(before).Model,
                Catalogue.Inspect(new Inspection(after, rule: null, days.Today), Places.Scores),
                [.. CaveatsOf(after, period, all: SampleOf(record.All, period).Count)],
                new SwitchPreview(
                    Math.Max(0, counted.Count - converted),
                    converted,
                    LevelView.All(rule),
                    LevelView.WithoutH(rule)
                )
            );
        });
    }

    private static IEnumerable<string> CaveatsOf(Sample both, DaySpan period, long all)
    {
        if (both.Count == 0)
            yield break;
        yield return "Scores for cases on which a model was trained flatter it. "
            + (
                period.From == DaySpan.All.From
                    ? "Compare from the day after its training data end."
                    : "The first day of the comparison must lie after its training data."
            );
        if (both.Count < all)
            yield return $"Only {both.Count:N0} of the {all:N0} cases have both scores. If those were picked, the result may not hold for the others.";
        if (both.Settings.Feedback == FeedbackMode.Selective)
            yield return "Refused cases have no outcome, so this cannot show what either model would gain among them.";
    }
}
