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
        var asked = request.Checked();
        await days.TryKeepUpAsync(deployment);

        // The model may have just been switched on another replica.
        if (
            request.Model is { } model
            && request.Scores is null
            && !deployment.Current.Settings.IsNamed(deployment.Current.Deciding.Settings.Model, model)
        )
        {
            await registry.RefreshAsync(deployment.Name);
        }
        var now = deployment.Current;
        var decided = Decide(deployment, now, request, asked, caller);
        await register.AdmitAsync(deployment, asked.Groups);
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
        var stakes = request.Stakes?.Checked() ?? default;
        var deployment = await registry.GetAsync(request.Deployment, caller);
        await days.TryKeepUpAsync(deployment);
        var now = deployment.Current;
        var deciding = now.Deciding;
        var b = request.ScoresUnder(now).B;
        var level = request.LevelIn(now).Level;
        var rule = deciding.Policy.RuleFor(level, stakes);
        return new WhatIf(
            deployment.Name,
            Decision: rule.Accepts(b) ? 1 : 0,
            Level: deciding.Settings.Levels.NameOf(level),
            B: Millionths.ToDouble(b),
            Threshold: Millionths.ToDouble(rule.Threshold),
            PolicyVersion: deciding.Version,
            Outcomes: deciding.Policy.OutcomesFor(level),
            Probability: Millionths.ToDouble(rule.Probability(b)),
            Chance: Millionths.ToDouble(deciding.Policy.ChanceOf(level, b))
        )
        {
            Ask = Answer.Asks(deciding.Settings.Learning, b, stakes, deployment.Secret, request.Id ?? $"{b}"),
        };
    }

    private Interaction Decide(
        Deployment deployment,
        Snapshot now,
        DecideRequest request,
        (string Id, Stakes Stakes, GroupValue[] Groups) asked,
        Caller caller
    )
    {
        var (id, stakes, groups) = asked;
        var (b, others) = request.ScoresUnder(now);
        var snapshot = now.Deciding;
        var (level, probability) = request.LevelIn(now);
        var wasAsked = request.WasAsked ?? Answer.Asks(snapshot.Settings.Learning, b, stakes, deployment.Secret, id);
        var rule = snapshot.Policy.RuleFor(level, stakes);
        var stretch = snapshot.Settings.Learning.Stretch;
        var isShown = Answer.IsShown(stretch, deployment.Secret, id, request.Subject);
        var answer = Answer.Of(rule, b, deployment.Secret, id, isShown);
        return new Interaction
        {
            DeploymentId = deployment.Id,
            Id = id,
            Level = level,
            H = probability,
            B = b,
            Model = snapshot.Settings.Model > 0 ? snapshot.Settings.Model : null,
            Scores = OtherScore.ToJson(others),
            Gain = stakes.GivenGain,
            Loss = stakes.GivenLoss,
            Decision = answer.Decision,
            Exploratory = answer.Exploratory,
            Probability = answer.Probability,
            LimitedAtVersion = now.IsLimited ? now.Version : null,
            Groups = CaseGroups.ToJson(groups),
            Subject = request.Subject,
            Blind = request.IsBlind ? true : null,
            Unasked = wasAsked ? null : true,
            Withheld = isShown ? null : true,
            Stretch = stretch.IsRandomised ? stretch.Number : null,
            ShowShare = stretch.IsRandomised ? stretch.ShowShare : null,
            Threshold = rule.Threshold,
            Chance = snapshot.Policy.ChanceOf(level, b),
            PolicyVersion = snapshot.Version,
            Outcomes = snapshot.Policy.OutcomesFor(level),
            Learner = snapshot.Settings.Learning.Kind.Name,
            LearnerRevision = snapshot.Settings.Learning.Kind.Revision,
            CreatedAt = Timestamp.Of(clock),
            CreatedBy = caller.Name,
        };
    }

    private static void CheckIsRetry(Interaction asked, Interaction stored)
    {
        // A retry may come after a switch, and then has the stored score among its others.
        var sameScore =
            stored.B == asked.B
            || (stored.Model != asked.Model && OtherScore.FromJson(asked.Scores).Any(score => score.B == stored.B));
        var sameContext =
            stored.Level == asked.Level
            && sameScore
            && stored.Stakes() == asked.Stakes()
            && (stored.H is null || asked.H is null || stored.H == asked.H);
        if (sameContext && stored.Decision is not null)
            return;

        var holder =
            stored.Decision is null ? "an imported case"
            : stored.Stakes() == asked.Stakes() ? "a case with another h or b"
            : "a case with other stakes";
        throw new RefusedException(
            ErrorCode.IdConflict,
            $"The id {UserText.Quote(asked.Id)} is taken by {holder}. Give each case an id of its own.",
            "id",
            "a new id, or the same h, b and stakes as before"
        );
    }
}
