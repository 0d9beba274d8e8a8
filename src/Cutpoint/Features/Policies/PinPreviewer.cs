using Cutpoint.Core.Judging;
using Cutpoint.Core.Sampling;
using Cutpoint.Core.Timing;
using Cutpoint.Deployments;
using Cutpoint.Features.Reports;
using Cutpoint.Platform.Storage;

namespace Cutpoint.Features.Policies;

/// <summary>Cases that would be decided the other way, by their outcome.</summary>
public sealed record Switched(int Ones, int Zeros, int Unknown)
{
    public int Cases => Ones + Zeros + Unknown;
}

/// <summary>What the proposed thresholds would decide otherwise than those in use, exploring aside.</summary>
/// <param name="Gain">Per case, at the costs in force. It flatters a version that has learned from these very cases.</param>
public sealed record RuleChange(int Cases, Switched ToDecision1, Switched ToDecision0, Gain? Gain)
{
    public SampleView? Sample { get; init; }
}

/// <param name="Recent">Of the last 2,000 cases since learnFrom.</param>
/// <param name="Mature">Of the last 2,000 mature cases; null without a horizon.</param>
/// <param name="Proposal">The id to approve, if this version's proposal waits. `proposed` then has the words and the most exploring that its approval allows.</param>
public sealed record PinPreview(
    PinnedView InUse,
    PinnedView Proposed,
    RuleChange Recent,
    RuleChange? Mature,
    long? Proposal
);

internal sealed class PinPreviewer(PolicyReader policies, CaseStore store)
{
    private const int RecentCases = 2000;

    /// <param name="version">Null for the newest.</param>
    public async Task<PinPreview> PreviewAsync(Deployment deployment, long? version, CancellationToken cancellation)
    {
        var proposed = await policies.SnapshotAtAsync(deployment, version ?? deployment.Version);
        var now = deployment.Current;

        // Not today's settings, which one person could change again before or after the approval.
        var waiting = now.Proposal?.Detail.Version == proposed.Version ? now.Proposal : null;
        var terms = waiting is null ? ApprovalTerms.Of(now.Settings) : waiting.Detail.Terms ?? now.Settings.Approved;
        var limited = terms is null ? proposed : proposed.LimitedBy(terms.Limit(proposed.Settings.Learning));

        // Earlier cases may be of another model, so they say nothing of either rule.
        var calendar = now.Calendar with { FirstDay = Math.Max(now.Calendar.FirstDay, proposed.Calendar.FirstDay) };
        var lineage = await store.LineageAsync(deployment.Id);
        int? ScoreFor(Snapshot rule, CaseOnRecord each) =>
            lineage.Models is [] ? each.Case.B : lineage.ScoreBy(now.Settings.NameOf(rule.Settings.Model), each.Scores);

        async Task<RuleChange> CompareAsync(DaySpan days)
        {
            var cases = await store.NewestAsync(
                deployment.Id,
                days with
                {
                    From = calendar.FirstDay,
                },
                RecentCases,
                cancellation
            );

            // Each rule gets the scores of its own model.
            cases.RemoveAll(each => ScoreFor(now.Deciding, each) is null || ScoreFor(proposed, each) is null);
            Sample SampleFor(Snapshot rule) =>
                new(
                    cases.ConvertAll(each => each.WithoutGroups() with { B = ScoreFor(rule, each)!.Value }),
                    now.Settings.Levels,
                    now.Scoring,
                    calendar
                );
            return Compare(SampleFor(now.Deciding), now.Deciding, SampleFor(proposed), proposed);
        }

        return new PinPreview(
            InUse: PinnedView.Of(now.Deciding, now.Settings.WordsInUse, now.Settings),
            Proposed: PinnedView.Of(limited, terms?.Words ?? now.Settings.Words, now.Settings),
            Recent: await CompareAsync(DaySpan.All),
            Mature: now.Calendar.Horizon is null
                ? null
                : await CompareAsync(DaySpan.All with { To = now.Calendar.FirstYoungDay }),
            Proposal: waiting?.Id
        );
    }

    private static RuleChange Compare(Sample sample, Snapshot inUse, Sample rescored, Snapshot proposed)
    {
        static bool Acts(Snapshot rule, SampledCase each) =>
            rule.Policy.Accepts(each.Case.Level, each.Case.B, each.Case.Stakes);

        var cases = sample
            .Cases.Zip(rescored.Cases, (each, other) =>
                (Case: each, Before: Acts(inUse, each), After: Acts(proposed, other))
            )
            .ToList();

        Switched SwitchedTo(bool decision)
        {
            var outcomes = cases
                .Where(each => each.After == decision && each.Before != decision)
                .ToLookup(each => each.Case.Y);
            return new(Ones: outcomes[true].Count(), Zeros: outcomes[false].Count(), Unknown: outcomes[null].Count());
        }

        var scorer = new Scorer(sample.Settings.Utility);
        foreach (var (each, before, after) in cases)
            scorer.Add(after, before, Observation.Of(each));
        return new RuleChange((int)sample.Count, SwitchedTo(true), SwitchedTo(false), scorer.Gain(sample.DesignEffect))
        {
            Sample = SampleView.Of(sample),
        };
    }
}
