namespace Cutpoint.Platform.Errors;

/// <summary>A well-formed request that is not carried out.</summary>
internal class RefusedException(ErrorCode code, string message, string? field = null, string? accepted = null)
    : Exception(message)
{
    public Failure Failure { get; } = new(code, message, field, accepted);

    /// <summary>The same refusal, of a whole file for what stands at this place in it.</summary>
    public RefusedException About(string place) =>
        new(Failure.Code, $"{place}: {Message} Nothing was stored.", Failure.Field, Failure.Accepted);
}
