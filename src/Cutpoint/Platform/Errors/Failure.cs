using Cutpoint.Core;

namespace Cutpoint.Platform.Errors;

/// <summary>An error as a user is told of it, over HTTP or on the command line.</summary>
/// <param name="Field">The field or parameter at fault, if one is.</param>
/// <param name="Accepted">What would be accepted there.</param>
internal sealed record Failure(ErrorCode Code, string Message, string? Field = null, string? Accepted = null)
{
    private static readonly Failure DatabaseRefuses = new(
        ErrorCode.RefusedByDatabase,
        "The database refuses a value in this request, so sending it again will not help. Nothing was stored. "
            + "Ask whoever runs Cutpoint to look up the reason in the service's log."
    );

    private static readonly Failure DatabaseIsAway = new(
        ErrorCode.DatabaseUnavailable,
        "The database did not confirm the request. Send it again unchanged: it will count once."
    );

    private static readonly Failure DatabaseIsFull = DatabaseIsAway with
    {
        Message =
            "The disk of the database, or its temporary folder, is full. Once there is room, send the request again unchanged: it will count once.",
    };

    private static readonly Failure TemporaryFolderIsFull = new(
        ErrorCode.TemporaryFolderFull,
        "The service's temporary folder is full, and files pass through it. Send a smaller file, or ask whoever runs Cutpoint to make room."
    );

    private static readonly Failure MemoryIsFull = new(
        ErrorCode.OutOfMemory,
        "The service ran out of memory. Try again when it is less busy, or ask whoever runs Cutpoint to give it more."
    );

    /// <summary>ENOSPC and EDQUOT, and Windows' two errors of a full disk.</summary>
    public static bool IsDiskFull(Exception error) =>
        error is IOException { HResult: 28 or 122 or unchecked((int)0x80070070) or unchecked((int)0x80070027) };

    /// <summary>Null for an exception that only a defect explains.</summary>
    public static Failure? Of(Exception error) =>
        error switch
        {
            RefusedException refused => refused.Failure,
            InvalidInputException invalid => new(
                ErrorCode.Of(invalid),
                invalid.Message,
                invalid.Field,
                invalid.Accepted
            ),
            InvalidDataException damaged => new(ErrorCode.LogUnreadable, damaged.Message),
            OutOfMemoryException => MemoryIsFull,
            _ when IsDiskFull(error) => TemporaryFolderIsFull,
            _ when DatabaseFailure.IsFull(error) => DatabaseIsFull,
            _ when DatabaseFailure.IsRefusal(error) => DatabaseRefuses,
            _ when DatabaseFailure.In(error) is not null => DatabaseIsAway,
            _ => null,
        };
}
