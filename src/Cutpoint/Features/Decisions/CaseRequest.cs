using Cutpoint.Core;
using Cutpoint.Core.Judging;
using Cutpoint.Deployments;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage.Tables;

namespace Cutpoint.Features.Decisions;

/// <summary>What a front end knows of a case before it has asked the person, for a decision and for a link alike.</summary>
internal abstract record CaseRequest
{
    private const string AcceptedB = "a number from 0 to 1";
    private const int MaxScores = 8;
    private const string AcceptedScores = "up to eight names of models, each once and with a number from 0 to 1";

    /// <summary>`default` if left out.</summary>
    public string? Deployment { get; init; }

    /// <summary>
    /// Unique in the deployment; generated if left out. Send one, and a retry is safe. A whole number is taken as its
    /// digits.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>The model's confidence that y = 1, from 0 to 1. Rounded to six decimals.</summary>
    public required double B { get; init; }

    /// <summary>Whose score b is. If left out, that of the model which decides.</summary>
    public string? Model { get; init; }

    /// <summary>Other models' scores, such as {"v2": 0.31}. Only the deciding model's is used, and the others are kept to compare.</summary>
    public IReadOnlyDictionary<string, double>? Scores { get; init; }

    /// <summary>The case is decided at its own break-even. Without them, the deployment's utility holds.</summary>
    public CaseStakes? Stakes { get; init; }

    /// <summary>Such as {"site": "north"}, for reports. They never affect a decision.</summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init; }

    /// <summary>
    /// The patient or borrower, where one can have several cases. Reports allow for that, and a trial keeps them in one arm.
    /// </summary>
    public string? Subject { get; init; }

    public (string Id, Stakes Stakes, GroupValue[] Groups) Checked() =>
        (
            Id is null ? Guid.CreateVersion7().ToString() : InteractionId.Check(Id),
            Stakes?.Checked() ?? default,
            Groups is null ? [] : CaseGroups.Of(Groups)
        );

    /// <summary>In millionths, the deciding model's score. With it, the others that have a name.</summary>
    public (int B, List<OtherScore> Others) ScoresUnder(Snapshot now)
    {
        var b = Millionths.FromProbability(B, "b");
        List<OtherScore> named =
        [
            .. Model is null ? [] : new[] { new OtherScore(Model, b) },
            .. Scores?.Select(each => new OtherScore(each.Key, Millionths.FromProbability(each.Value, "scores"))) ?? [],
        ];
        if (named.Exists(score => score.Model == Model && score.B != b))
        {
            throw new InvalidInputException(
                "scores",
                $"scores and b differ for the model {UserText.Quote(Model!)}.",
                AcceptedScores
            );
        }

        bool Decides(OtherScore score) => now.Settings.IsNamed(now.Deciding.Settings.Model, score.Model);
        var deciding = named.Find(Decides)?.B ?? (Model is null ? b : throw WrongModel(now));
        return (deciding, [.. named.Where(score => !Decides(score)).Distinct()]);
    }

    protected CaseRequest With(JsonFields json) =>
        this with
        {
            Deployment = json.String("deployment"),
            Id = json.Id("id"),
            B = json.Number("b", AcceptedB) ?? throw json.Missing("b", AcceptedB),
            Model = json.String("model") is { } model ? ModelFacts.Checked(model, "model") : null,
            Scores = json.NamedNumbers("scores", AcceptedScores) is { } scores ? ByName(scores) : null,
            Stakes = json.Object("stakes", CaseStakes.Read),
            Groups = json.Texts("groups") is { } groups
                ? CaseGroups.Of(groups).ToDictionary(each => each.Group, each => each.Value)
                : null,
            Subject = json.Id("subject") is { } subject ? InteractionId.Check(subject, "subject") : null,
        };

    private static Dictionary<string, double> ByName(List<KeyValuePair<string, double>> given)
    {
        Dictionary<string, double> scores = [];
        return
            given.Count <= MaxScores
            && given.TrueForAll(each => scores.TryAdd(ModelFacts.Checked(each.Key, "scores"), each.Value))
            ? scores
            : throw new InvalidInputException("scores", "scores has too many models, or one twice.", AcceptedScores);
    }

    private RefusedException WrongModel(Snapshot now)
    {
        var deciding = now.DecidingModel == "" ? "a model that has no name yet" : UserText.Quote(now.DecidingModel);
        var remedy =
            now.Settings.IsNamed(now.Settings.Model, Model!)
                ? "The switch to it takes effect once a version that has it is pinned."
            : now.DecidingModel == ""
                ? "If that is the same one, give it this name with the setting model. If it is a new one, switch to it with switchModel."
            : "Send that model's score too, or switch with the setting switchModel.";
        return new RefusedException(
            ErrorCode.WrongModel,
            $"The score is of the model {UserText.Quote(Model!)}, but the rule in use is for {deciding}. {remedy}",
            "model",
            "the deciding model's score, in b or in scores"
        );
    }
}
