using Cutpoint.Core;

namespace Cutpoint.Platform.Errors;

/// <summary>What sort of error a code is. The edges turn this into an HTTP status or an exit code.</summary>
internal enum ErrorKind
{
    Invalid,
    Unidentified,
    Forbidden,
    NotFound,
    WrongMethod,
    Conflict,
    Gone,
    PreconditionFailed,
    TooLarge,
    WrongMediaType,
    TooFast,

    /// <summary>The service turned this one request away, and will take it again.</summary>
    TurnedAway,

    /// <summary>Something that the service depends on is not working.</summary>
    Unavailable,
    Defect,
}

/// <summary>The catalogue of errors. A name is part of the API, and never changes.</summary>
internal sealed class ErrorCode
{
    // Before the codes, which add themselves to it.
    private static readonly List<ErrorCode> Catalogue = [];

    public static readonly ErrorCode InvalidJson = new("invalid_json", ErrorKind.Invalid);
    public static readonly ErrorCode InvalidValue = new("invalid_value", ErrorKind.Invalid);
    public static readonly ErrorCode MissingField = new("missing_field", ErrorKind.Invalid);
    public static readonly ErrorCode UnknownField = new("unknown_field", ErrorKind.Invalid);
    public static readonly ErrorCode RepeatedField = new("repeated_field", ErrorKind.Invalid);
    public static readonly ErrorCode UnknownLevel = new("unknown_level", ErrorKind.Invalid);
    public static readonly ErrorCode NegativeVersion = new("unknown_version", ErrorKind.Invalid);
    public static readonly ErrorCode BadRequest = new("bad_request", ErrorKind.Invalid);
    public static readonly ErrorCode RefusedByDatabase = new("refused_by_database", ErrorKind.Invalid);
    public static readonly ErrorCode InvalidFile = new("invalid_file", ErrorKind.Invalid);
    public static readonly ErrorCode MissingColumn = new("missing_column", ErrorKind.Invalid);
    public static readonly ErrorCode WrongScale = new("wrong_scale", ErrorKind.Invalid);
    public static readonly ErrorCode AmbiguousOutcome = new("ambiguous_outcome", ErrorKind.Invalid);
    public static readonly ErrorCode AmbiguousDate = new("ambiguous_date", ErrorKind.Invalid);
    public static readonly ErrorCode AmbiguousColumns = new("ambiguous_columns", ErrorKind.Invalid);
    public static readonly ErrorCode RoundedId = new("rounded_id", ErrorKind.Invalid);
    public static readonly ErrorCode TooManyGroups = new("too_many_groups", ErrorKind.Invalid);
    public static readonly ErrorCode InvalidForm = new("invalid_form", ErrorKind.Invalid);

    public static readonly ErrorCode Unauthorized = new("unauthorized", ErrorKind.Unidentified);

    public static readonly ErrorCode Forbidden = new("forbidden", ErrorKind.Forbidden);
    public static readonly ErrorCode WrongDeployment = new("wrong_deployment", ErrorKind.Forbidden);
    public static readonly ErrorCode ForeignHost = new("foreign_host", ErrorKind.Forbidden);
    public static readonly ErrorCode ForwardedRequest = new("forwarded_request", ErrorKind.Forbidden);
    public static readonly ErrorCode CrossSiteRequest = new("cross_site_request", ErrorKind.Forbidden);

    public static readonly ErrorCode UnknownDeployment = new("unknown_deployment", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownId = new("unknown_id", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownVersion = new("unknown_version", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownRoute = new("unknown_route", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownImport = new("unknown_import", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownLink = new("unknown_link", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownKey = new("unknown_key", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownProposal = new("unknown_proposal", ErrorKind.NotFound);
    public static readonly ErrorCode UnknownBacktest = new("unknown_backtest", ErrorKind.NotFound);

    public static readonly ErrorCode MethodNotAllowed = new("method_not_allowed", ErrorKind.WrongMethod);

    public static readonly ErrorCode IdConflict = new("id_conflict", ErrorKind.Conflict);
    public static readonly ErrorCode WrongModel = new("wrong_model", ErrorKind.Conflict);
    public static readonly ErrorCode OutcomeConflict = new("outcome_conflict", ErrorKind.Conflict);
    public static readonly ErrorCode OutcomeNotObservable = new("outcome_not_observable", ErrorKind.Conflict);
    public static readonly ErrorCode LevelsFixed = new("levels_fixed", ErrorKind.Conflict);
    public static readonly ErrorCode SettingsDiffer = new("settings_differ", ErrorKind.Conflict);
    public static readonly ErrorCode HasInteractions = new("has_interactions", ErrorKind.Conflict);
    public static readonly ErrorCode SameCases = new("same_cases", ErrorKind.Conflict);
    public static readonly ErrorCode CodingDiffers = new("coding_differs", ErrorKind.Conflict);
    public static readonly ErrorCode HasLaterOutcomes = new("has_later_outcomes", ErrorKind.Conflict);
    public static readonly ErrorCode ApprovalRequired = new("approval_required", ErrorKind.Conflict);
    public static readonly ErrorCode BacktestNotDone = new("backtest_not_done", ErrorKind.Conflict);
    public static readonly ErrorCode TooManyUploads = new("too_many_uploads", ErrorKind.Conflict);
    public static readonly ErrorCode StaleForm = new("stale_form", ErrorKind.Conflict);
    public static readonly ErrorCode NameTaken = new("name_taken", ErrorKind.Conflict);

    public static readonly ErrorCode LinkExpired = new("link_expired", ErrorKind.Gone);
    public static readonly ErrorCode PrefetchMissing = new("prefetch_missing", ErrorKind.PreconditionFailed);
    public static readonly ErrorCode TooLarge = new("too_large", ErrorKind.TooLarge);
    public static readonly ErrorCode UnsupportedMediaType = new("unsupported_media_type", ErrorKind.WrongMediaType);
    public static readonly ErrorCode RateLimited = new("rate_limited", ErrorKind.TooFast);

    public static readonly ErrorCode QueueFull = new("queue_full", ErrorKind.TurnedAway);
    public static readonly ErrorCode NotReady = new("not_ready", ErrorKind.TurnedAway);
    public static readonly ErrorCode ImportInterrupted = new("import_interrupted", ErrorKind.TurnedAway);

    public static readonly ErrorCode DatabaseUnavailable = new("database_unavailable", ErrorKind.Unavailable);
    public static readonly ErrorCode IssuerUnavailable = new("issuer_unavailable", ErrorKind.Unavailable);
    public static readonly ErrorCode LogUnreadable = new("log_unreadable", ErrorKind.Unavailable);

    public static readonly ErrorCode TemporaryFolderFull = new("temporary_folder_full", ErrorKind.Unavailable);
    public static readonly ErrorCode OutOfMemory = new("out_of_memory", ErrorKind.Unavailable);
    public static readonly ErrorCode InternalError = new("internal_error", ErrorKind.Defect);

    private ErrorCode(string name, ErrorKind kind)
    {
        Name = name;
        Kind = kind;
        Catalogue.Add(this);
    }

    public static IReadOnlyList<ErrorCode> All => Catalogue;

    public string Name { get; }

    public ErrorKind Kind { get; }

    /// <summary>The mathematics cannot see this catalogue, so its exception carries a code by name.</summary>
    public static ErrorCode Of(InvalidInputException error) => Catalogue.First(code => code.Name == error.Code);

    /// <summary>A value that cannot be accepted, with this code in place of invalid_value.</summary>
    public InvalidInputException At(string field, string problem, string accepted) =>
        new(field, problem, accepted, Name);
}
