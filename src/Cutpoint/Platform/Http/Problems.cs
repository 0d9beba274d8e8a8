using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Telemetry;
using Serilog;
using Serilog.Events;

namespace Cutpoint.Platform.Http;

/// <summary>How a route shows a problem, if not as JSON.</summary>
internal sealed record ProblemPresenter(Func<HttpContext, Problem, Task> Present);

/// <summary>The outermost middleware: gives every failure its problem details and its one log line.</summary>
internal static class Problems
{
    public static async Task HandleAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { StatusCode: >= 400, HasStarted: false, ContentType: null })
                await WriteAsync(context, Problem.Of(context.Response.StatusCode));
        }
        catch (Exception error)
            when (error is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested)
        {
            // The caller hung up, so there is nobody to answer.
        }
        catch (Exception error)
        {
            await WriteAsync(context, Problem.Of(error) ?? Problem.Of(500), error);
        }
    }

    public static async Task WriteAsync(HttpContext context, Problem problem, Exception? error = null)
    {
        // The route's pattern, not its path, and the code, not the detail: those hold case data.
        var route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "(no route)";

        Instruments.Rejections.Add(1, Instruments.Tag("code", problem.Code));
        var cause = DatabaseFailure.In(error)?.Message ?? "";
        Log.Write(
            LevelOf(problem),
            problem.Status == 500 ? error : null,
            "{Method} {Route} answered {Status} {Code} {Cause}",
            context.Request.Method,
            route,
            problem.Status,
            problem.Code,
            cause
        );

        if (context.Response.HasStarted)
        {
            // Cut the connection, so that half a download is not taken for a whole one.
            context.Abort();
            return;
        }

        context.Response.StatusCode = problem.Status;
        context.Response.Headers.ContentDisposition = default;
        if (problem.Status is 429 or 503)
            context.Response.Headers.RetryAfter = "1";
        if (problem.Status == 401)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        if (context.GetEndpoint()?.Metadata.GetMetadata<ProblemPresenter>() is { } presenter)
            await presenter.Present(context, problem);
        else
            await context.Response.WriteAsJsonAsync(problem, options: null, Problem.ContentType);
    }

    private static LogEventLevel LevelOf(Problem problem)
    {
        // Shedding load must be cheaper than serving it, so those refusals are counted but by default not logged.
        if (problem.Code == ErrorCode.RateLimited.Name || problem.Code == ErrorCode.QueueFull.Name)
            return LogEventLevel.Debug;
        if (problem.Status == 500)
            return LogEventLevel.Error;
        return problem.Status > 500 || problem.Code == ErrorCode.RefusedByDatabase.Name
            ? LogEventLevel.Warning
            : LogEventLevel.Information;
    }
}
