using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Deployments;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Features.Decisions;

/// <summary>Decides from the policy in memory, and answers once the interaction is durable.</summary>
internal sealed class Decider(
    DeploymentRegistry registry,
    DecisionWriter writer,
    GroupRegistry register,
    DayRollover days,
    TimeProvider clock
)
{
    public Task<DecideResponse> DecideAsync(DecideRequest request, Caller caller) =>
        registry.UseAsync(request.Deployment, caller, deployment => DecideAsync(deployment, request, caller));

    /// <summary>In this very deployment, and never in one that has since taken its name.</summary>
    public async Task<DecideResponse> DecideAsync(Deployment deployment, DecideRequest request, Caller caller)
    {
        var (id, b, groups) = request.Checked();
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        var decided = Decide(deployment, now, id, request, b, groups, caller);
        await register.AdmitAsync(deployment, groups);
        var stored = await writer.StoreAsync(deployment, new NewDecision(decided, now.Head));
        var isNew = ReferenceEquals(stored, decided);
        if (isNew)
            deployment.CountDecision();
        else
            CheckIsRetry(decided, stored);

        var response = DecideResponse.Of(deployment.Name, now.Settings.Levels, stored);
        Instruments.Decisions.Add(
            isNew ? 1 : 0,
            Instruments.Tag("deployment", deployment.Name),
            Instruments.Tag("decision", response.Decision == 1 ? "1" : "0")
        );
        return response;
    }

    public async Task<WhatIf> WhatIfAsync(DecideRequest request, Caller caller)
    {
        var b = Millionths.FromProbability(request.B, "b");
        var deployment = await registry.GetAsync(request.Deployment, caller);
        await days.TryKeepUpAsync(deployment);
        var deciding = deployment.Current.Deciding;
        var level = request.H.In(deciding.Settings.Levels).Level;
        var policy = deciding.Policy.Levels[level];
        return new WhatIf(
            deployment.Name,
            Decision: policy.Rule.Accepts(b) ? 1 : 0,
            Level: deciding.Settings.Levels.Names[level],
            B: Millionths.ToDouble(b),
            Threshold: Millionths.ToDouble(policy.Rule.Threshold),
            PolicyVersion: deciding.Version,
            Outcomes: policy.AllOutcomes.Count,
            Probability: Millionths.ToDouble(policy.Rule.Probability(b))
        );
    }

    private Interaction Decide(
        Deployment deployment,
        Snapshot now,
        string id,
        DecideRequest request,
        int b,
        GroupValue[] groups,
        Caller caller
    )
    {
        var snapshot = now.Deciding;
        var (level, probability) = request.H.In(snapshot.Settings.Levels);
        var policy = snapshot.Policy.Levels[level];
        var answer = Answer.Of(policy.Rule, b, deployment.Secret, id);
        return new Interaction
        {
            DeploymentId = deployment.Id,
            Id = id,
            Level = level,
            H = probability,
            B = b,
            Decision = answer.Decision,
            Exploratory = answer.Exploratory,
            Probability = answer.Probability,
            LimitedAtVersion = now.IsLimited ? now.Version : null,
            Groups = CaseGroups.ToJson(groups),
            Subject = request.Subject,
            Blind = request.IsBlind ? true : null,
            Threshold = policy.Rule.Threshold,
            PolicyVersion = snapshot.Version,
            Outcomes = policy.AllOutcomes.Count,
            Learner = snapshot.Settings.Learning.Kind.Name,
            LearnerRevision = snapshot.Settings.Learning.Kind.Revision,
            CreatedAt = Timestamp.Of(clock),
            CreatedBy = caller.Name,
        };
    }

    private static void CheckIsRetry(Interaction asked, Interaction stored)
    {
        var sameContext =
            stored.Level == asked.Level
            && stored.B == asked.B
            && (stored.H is null || asked.H is null || stored.H == asked.H);
        if (sameContext && stored.Decision is not null)
            return;

        var holder = stored.Decision is null ? "an imported case" : "a case with another h or b";
        throw new RefusedException(
            ErrorCode.IdConflict,
            $"The id {UserText.Quote(asked.Id)} is taken by {holder}. Give each case an id of its own.",
            "id",
            "a new id, or the same h and b as before"
        );
    }
}
