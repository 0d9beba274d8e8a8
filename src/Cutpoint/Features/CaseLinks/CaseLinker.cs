using Cutpoint.Core;
using Cutpoint.Deployments;
using Cutpoint.Features.Decisions;
using Cutpoint.Features.Interactions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Storage;
using Serilog;

namespace Cutpoint.Features.CaseLinks;

internal sealed record LinkLifetime(TimeSpan Value);

/// <summary>A link that has been checked.</summary>
internal sealed record OpenedLink(Deployment Deployment, LinkedCase Case)
{
    /// <summary>Whoever holds the link. They go on record under the caller who made it.</summary>
    public Caller Holder => new($"link:{Case.MadeBy}", Roles.Client, [Deployment.Name]);

    /// <summary>The rule in use can do without the person's answer.</summary>
    public bool MaySkip => Deployment.Current.Deciding.Settings.Learning.Asking.IsOptional;

    /// <summary>If not, the question is the same in both arms, so that nobody can choose by the arm whether to go on.</summary>
    public bool ShowsAll => Deployment.Current.Deciding.Settings.Learning.Stretch.ShowsAll;
}

/// <summary>Makes and opens the links through which a person gives h before they see b.</summary>
internal sealed class CaseLinker(
    DeploymentRegistry registry,
    InteractionStore interactions,
    GroupRegistry groupRegistry,
    UsedTokenStore revoked,
    Decider decider,
    LinkLifetime lifetime,
    TimeProvider clock
)
{
    public const string Route = "/case/{name}/{token}";

    /// <summary>With room for a proxy's path, within the 8 KB that servers allow a request line.</summary>
    private const int MaxTokenCharacters = 6000;

    /// <summary>The names under which the links for these cases and subjects are revoked. Without the secret they say nothing.</summary>
    public static IEnumerable<string> RevocationNames(
        Deployment deployment,
        IEnumerable<string> ids,
        IEnumerable<string> subjects
    ) =>
        ids.Select(id => $"case {id}")
            .Concat(subjects.Select(subject => $"subject {subject}"))
            .Select(name => $"{Convert.ToHexString(deployment.Secret)} {name}");

    /// <param name="asked">Gives the address at which people reach the service.</param>
    public async Task<CaseLink> CreateAsync(CaseLinkRequest request, Caller caller, HttpRequest asked) =>
        (await CreateAndOpenAsync(request, caller, asked)).Link;

    /// <summary>For a caller that shows the case itself too.</summary>
    public async Task<(CaseLink Link, OpenedLink Opened)> CreateAndOpenAsync(
        CaseLinkRequest request,
        Caller caller,
        HttpRequest asked
    )
    {
        var (id, stakes, groups) = request.Checked();
        var expiresAt = Timestamp.Of(clock) + (long)lifetime.Value.TotalMicroseconds;
        var deployment = await registry.GetNewestAsync(request.Deployment, caller);
        var now = deployment.Current;
        var (b, others) = request.ScoresUnder(now);
        var linked = new LinkedCase(id, b, request.Subject, CaseGroups.ToJson(groups), caller.Name, expiresAt)
        {
            Stakes = stakes,
            Model = now.Deciding.Settings.Model,
            Scores = others,
            Asks = Answer.Asks(now.Deciding.Settings.Learning, b, stakes, deployment.Secret, id),
        };
        var token = linked.Encrypt(deployment.Secret);
        if (token.Length > MaxTokenCharacters)
        {
            throw new InvalidInputException(
                "groups",
                "The groups and the names of models are too long to fit into a link.",
                "fewer or shorter groups"
            );
        }

        // Whatever would refuse the decision is for the front end to hear now, and not for the person later.
        await AnswerOfAsync(deployment, id);
        await groupRegistry.CheckAsync(deployment, groups);
        var url =
            $"{asked.Scheme}://{asked.Host.ToUriComponent()}{asked.PathBase.ToUriComponent()}/case/{deployment.Name}/{token}";
        return (new CaseLink(url, Timestamp.ToUtc(expiresAt), id, linked.Asks), new OpenedLink(deployment, linked));
    }

    public async Task<OpenedLink> OpenAsync(string name, string token)
    {
        var deployment = await FindAsync(name);
        if (deployment is null || LinkedCase.Decrypt(token, deployment.Secret) is not { } linked)
        {
            throw new RefusedException(
                ErrorCode.UnknownLink,
                "This link is not valid. Open the case again from your own system."
            );
        }

        // Or it would bring an erased case back.
        var isRevoked = await revoked.IsRevokedAsync(
            RevocationNames(deployment, [linked.Id], linked.Subject is { } subject ? [subject] : []),
            linked.ExpiresAt
        );
        return !isRevoked && linked.ExpiresAt > Timestamp.Of(clock)
            ? new OpenedLink(deployment, linked)
            : throw new RefusedException(
                ErrorCode.LinkExpired,
                "This link has expired. Open the case again from your own system. Any answer that you gave is kept."
            );
    }

    /// <summary>The case as it was decided; null if nobody has answered yet.</summary>
    public async Task<InteractionView?> AnswerOfAsync(Deployment deployment, string id) =>
        await interactions.FindAsync(deployment.Id, id) switch
        {
            null => null,
            { Decision: not null } row => InteractionView.Of(row, deployment.Current),
            _ => throw new RefusedException(
                ErrorCode.IdConflict,
                $"The id {UserText.Quote(id)} is taken by an imported case. Give each case an id of its own.",
                "id",
                "a new id"
            ),
        };

    /// <summary>
    /// What to show the person now; null to ask them. A case that is not asked about is decided at this moment, so that no
    /// advice is on record that nobody was shown.
    /// </summary>
    public async Task<InteractionView?> AdviceForAsync(OpenedLink link)
    {
        var answer = await AnswerOfAsync(link.Deployment, link.Case.Id);
        if (answer is not null || link.Case.Asks || !link.MaySkip)
            return answer;
        await TryAnswerAsync(link, h: null);
        return await AnswerOfAsync(link.Deployment, link.Case.Id);
    }

    /// <summary>Decides the case. False if it has another answer already, which stands.</summary>
    /// <param name="h">Null if the person skips the question.</param>
    public async Task<bool> TryAnswerAsync(OpenedLink link, Confidence? h)
    {
        var settings = link.Deployment.Current.Settings;
        var request = new DecideRequest
        {
            Deployment = link.Deployment.Name,
            Id = link.Case.Id,
            H = h,
            B = Millionths.ToDouble(link.Case.B),
            Model = settings.Models is [] ? null : settings.NameOf(link.Case.Model),
            Scores = link.Case.Scores.ToDictionary(each => each.Model, each => Millionths.ToDouble(each.B)),
            Stakes = CaseStakes.Of(link.Case.Stakes),
            Groups = link.Case.Groups is { } json ? CaseGroups.ByName(json) : null,
            Subject = link.Case.Subject,
            IsBlind = h is not null && !await WasShownAsync(link),
            WasAsked = link.Case.Asks || h is not null,
        };
        try
        {
            await DecideAsync(link, request);
            return true;
        }
        catch (RefusedException error) when (Failure.Of(error)?.Code == ErrorCode.IdConflict)
        {
            return false;
        }
        catch (RefusedException error) when (Failure.Of(error)?.Code == ErrorCode.WrongModel)
        {
            throw new RefusedException(
                ErrorCode.WrongModel,
                "The model has been replaced since this link was made. Open the case again from your own system."
            );
        }
    }

    /// <summary>A record system may give one score a new time, and so a new case. Nothing says who saw the first.</summary>
    private async Task<bool> WasShownAsync(OpenedLink link) =>
        link.Case.Subject is { } subject
        && await interactions.WasShownAsync(
            link.Deployment.Id,
            subject,
            link.Case.B,
            since: link.Case.ExpiresAt - (2 * (long)lifetime.Value.TotalMicroseconds)
        );

    /// <summary>Groups never affect a decision, so a limit that was reached meanwhile does not keep the person from theirs.</summary>
    private async Task DecideAsync(OpenedLink link, DecideRequest request)
    {
        try
        {
            await decider.DecideAsync(link.Deployment, request, link.Holder);
        }
        catch (Exception error) when (Failure.Of(error)?.Code == ErrorCode.TooManyGroups)
        {
            await decider.DecideAsync(link.Deployment, request with { Groups = null }, link.Holder);
            Log.Warning(
                "A case of {Deployment} is stored without its groups, which no longer fit the limits",
                link.Deployment.Name
            );
        }
    }

    /// <summary>Null for a name that is none, since a stranger is not to learn which ones are.</summary>
    private async Task<Deployment?> FindAsync(string name)
    {
        try
        {
            // Another replica may have just deleted it, and made another of the same name.
            return await registry.GetNewestAsync(name, Caller.System);
        }
        catch (Exception error) when (Failure.Of(error)?.Code.Kind is ErrorKind.Invalid or ErrorKind.NotFound)
        {
            return null;
        }
    }
}
