using Cutpoint.Deployments;
using Cutpoint.Platform.Errors;
using Cutpoint.Platform.Http;

namespace Cutpoint.Hosts.Serving;

/// <summary>For the OpenAPI document: an error that a route really gives with each of its statuses.</summary>
internal static class ErrorExamples
{
    public static Problem For(string operation, string path, int status) =>
        status switch
        {
            400 => Problem.Of(
                new Failure(
                    ErrorCode.UnknownField,
                    "There is no parameter 'limt'.",
                    "limt",
                    "the parameters of this route"
                )
            ),
            401 => Of(ErrorCode.Unauthorized, "Send a key or a token in the header Authorization: Bearer."),
            403 => Of(ErrorCode.Forbidden, "This needs another role."),
            404 => NotFound(path),
            409 => Conflict(operation),
            412 => Of(
                ErrorCode.PrefetchMissing,
                "The prefetch is missing or has failed, and Cutpoint never calls a FHIR server itself."
            ),
            429 => Of(ErrorCode.RateLimited, "There are too many requests. Try again after Retry-After."),
            503 => Of(ErrorCode.NotReady, "The database is being migrated to this version. Try again shortly."),
            _ => Problem.Of(status),
        };

    private static Problem Of(ErrorCode code, string detail) => Problem.Of(new Failure(code, detail));

    private static Problem NotFound(string path) =>
        path.Split('/')[0] switch
        {
            "backtests" => Of(
                ErrorCode.UnknownBacktest,
                "There is no such upload of yours. It may have expired or been deleted."
            ),
            "keys" => Of(ErrorCode.UnknownKey, "There is no such key. Look up its id in the list of keys."),
            _ => Problem.Of(DeploymentRegistry.Unknown("sepsis"))!,
        };

    private static Problem Conflict(string operation) =>
        operation switch
        {
            "decide" or "createCaseLink" or "callCdsService" => Of(
                ErrorCode.IdConflict,
                "The id 'case-1042' is taken by an imported case. Give each case an id of its own."
            ),
            "feedback" => Of(
                ErrorCode.OutcomeConflict,
                "'case-1042' already has the outcome 1. To replace it, set correct to true."
            ),
            "importOutcomes" => Of(
                ErrorCode.OutcomeConflict,
                "Row 2: 'case-1042' already has the outcome 1. To replace it, set correct to true."
            ),
            "importScores" => Of(
                ErrorCode.IdConflict,
                "Row 3: the case 'case-1042' has another score in an earlier row. Nothing was stored."
            ),
            "recordLoss" => Of(
                ErrorCode.OutcomeConflict,
                "'case-1042' has an outcome, so it was not lost. If that outcome is wrong, withdraw it first."
            ),
            "importHistory" => Of(
                ErrorCode.OutcomeConflict,
                "Row 2: the case 'case-1042' is already stored with another outcome. Nothing was stored. Correct the row, or give it an id of its own."
            ),
            "pin" or "unpin" => Of(
                ErrorCode.ApprovalRequired,
                "This deployment requires approval. Propose the change, and have another admin approve it."
            ),
            "approveProposal" => Of(
                ErrorCode.ApprovalRequired,
                "You made this proposal, so another admin must approve it."
            ),
            "putDeployment" => Of(
                ErrorCode.LevelsFixed,
                "Levels and edges are fixed when a deployment is created. To use different ones, create a new deployment."
            ),
            "deleteDeployment" => Of(
                ErrorCode.HasInteractions,
                "The deployment 'sepsis' has interactions. To delete it together with all of them, which cannot be undone, add ?force=true."
            ),
            "undoImport" => Of(
                ErrorCode.HasLaterOutcomes,
                "12 of this import's cases have had an outcome or an action reported since. If a later file did that, undo it first."
            ),
            "createBacktest" => Of(
                ErrorCode.TooManyUploads,
                "You have 20 backtests, which is the limit. Delete one first."
            ),
            "getBacktest" or "deployBacktest" => Of(
                ErrorCode.BacktestNotDone,
                "This backtest has no report. It has not finished."
            ),
            _ => throw new InvalidOperationException($"The operation {operation} has no example of a conflict."),
        };
}
