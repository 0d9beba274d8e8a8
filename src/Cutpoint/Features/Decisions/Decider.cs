using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Cutpoint.Platform.Storage.Tables;
using Cutpoint.Platform.Telemetry;

namespace Cutpoint.Features.Decisions;

/// <summary>Decides from the policy in memory, and answers once the interaction is durable.</summary>
internal sealed class Decider(DeploymentRegistry registry, DecisionWriter writer, DayKeeper days, TimeProvider clock)
{
    public Task<DecideResponse> DecideAsync(DecideRequest request, Caller caller)
    {
        var id = request.Id is null ? Guid.CreateVersion7().ToString() : InteractionId.Check(request.Id);
        var b = Millionths.FromProbability(request.B, "b");
        return registry.UseAsync(request.Deployment, caller, async deployment =>
        {
            await days.TryKeepUpAsync(deployment);
            var now = deployment.Current;
            var decided = Decide(deployment, now.Deciding, id, request.H, b, caller);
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
        });
    }

    private Interaction Decide(Deployment deployment, Snapshot snapshot, string id, Confidence h, int b, Caller caller)
    {
        var (level, probability) = h.In(snapshot.Settings.Levels);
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
            $"The id {UserText.Quote(asked.Id)} is taken by {holder}.",
            "id",
            "a new id, or the same h and b as before"
        );
    }
}
