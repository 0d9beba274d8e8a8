using Cutpoint.Core;
using Cutpoint.Features.Administration;
using Cutpoint.Features.CaseLinks;
using Cutpoint.Features.Interactions;
using Cutpoint.Features.Outcomes;
using Cutpoint.Hosts.Pages.Parts;
using Cutpoint.Hosts.Pages.Parts.Forms;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Pages.Answering;

/// <summary>
/// The pages behind a case's link. The link is the only credential, so they need no cookie and no antiforgery token,
/// and work in a frame whose browser blocks cookies.
/// </summary>
internal static class AnswerRoutes
{
    private const string Overtaken = "overtaken";

    /// <summary>Marks the page that follows a person's own answer. On any other, the answer may be a colleague's.</summary>
    private const string Answered = "answered";

    public static void MapAnswering(this IEndpointRouteBuilder app)
    {
        var origins = app.ServiceProvider.GetRequiredService<AccessOptions>().Framers;
        var pages = app.MapGroup(CaseLinker.Route)
            .ExcludeFromDescription()
            .AllowAnonymous()
            .WithMetadata(new LinkPages(origins), new ProblemPresenter(PresentAsync));
        pages.MapMethods("", [HttpMethods.Get, HttpMethods.Head], ShowAsync);
        pages.MapPost("", AnswerAsync);
    }

    private static async Task<IResult> ShowAsync(string name, string token, HttpRequest request, CaseLinker linker)
    {
        var link = await linker.OpenAsync(name, token);
        // A program that only checks the link has shown nobody any advice.
        var answer = HttpMethods.IsHead(request.Method)
            ? await linker.AnswerOfAsync(link.Deployment, link.Case.Id)
            : await linker.AdviceForAsync(link);
        return PageOf(link, answer, Fields.None, request.Query);
    }

    private static async Task<IResult> AnswerAsync(string name, string token, HttpRequest request, CaseLinker linker)
    {
        var form = await PostedForm.ReadAsync(request.HttpContext);
        var link = await linker.OpenAsync(name, token);

        async Task<IResult> RecordAsync()
        {
            if (form.Bit("deed") is not { } acted)
            {
                return Page.SeeAgain(await linker.TryAnswerAsync(link, ChanceField.Read(form)) ? Answered : Overtaken);
            }

            var answer = await linker.AnswerOfAsync(link.Deployment, link.Case.Id) ?? throw Fields.Missing("h");

            // To ask for a reason would give withheld advice away.
            if (answer.Shown is true && answer.Decision != Bit.Of(acted) && string.IsNullOrWhiteSpace(form["reason"]))
                throw new InvalidInputException("reason", "Say why you decide otherwise.", "a few words");

            await ActionRecorder.RecordAsync(
                link.Deployment,
                link.Case.Id,
                new ActionRequest(acted ? 1 : 0, form["reason"]),
                link.Holder
            );
            return Page.SeeAgain(request.Query.ContainsKey(Answered) ? Answered : "");
        }

        return await form.SubmitAsync(RecordAsync, async again =>
            PageOf(link, await linker.AdviceForAsync(link), again, request.Query)
        );
    }

    /// <summary>The question is given nothing of b, so it cannot show it.</summary>
    private static IResult PageOf(OpenedLink link, InteractionView? answer, Fields form, IQueryCollection query)
    {
        var wasOvertaken = query.ContainsKey(Overtaken);
        var deployment = DeploymentView.Of(link.Deployment);
        if (answer is null)
        {
            return Page.Of<QuestionPage, QuestionPage.Data>(
                new(deployment, link.Case.Id, ChanceField.Suits(link.Deployment), link.MaySkip, link.ShowsAll, form),
                form.Status
            );
        }

        if (answer.Shown is false)
        {
            return Page.Of<WithheldPage, WithheldPage.Data>(
                new(deployment, answer.Id, answer.Level, answer.Action, wasOvertaken, form),
                form.Status
            );
        }

        var wasRescored = link
            .Case.Scores.Select(score => score.B)
            .Append(link.Case.B)
            .All(b => Millionths.ToDouble(b) != answer.B);
        return Page.Of<AdvicePage, AdvicePage.Data>(
            new(
                query.ContainsKey(Answered) ? deployment : deployment with { Words = deployment.Words.ForOthers },
                answer,
                wasOvertaken,
                wasRescored,
                HasOtherStakes: answer.Stakes != CaseStakes.Of(link.Case.Stakes),
                form
            ),
            form.Status
        );
    }

    private static Task PresentAsync(HttpContext context, Problem problem)
    {
        var detail =
            problem.Status >= 500
                ? "The service cannot answer just now. Reload this page in a moment."
                : problem.Detail;
        return Page.Of<LinkErrorPage, string>(detail, problem.Status).ExecuteAsync(context);
    }
}
