namespace Cutpoint.Http;

/// <summary>A well-formed request that is not carried out. The code is stable, and part of the API.</summary>
internal sealed class RefusedException(int status, string code, string message, string? field = null, string? accepted = null) : Exception(message)
{
    public int Status { get; } = status;

    public string Code { get; } = code;

    public string? Field { get; } = field;

    public string? Accepted { get; } = accepted;

    /// <summary>The same refusal, of a whole file for what stands at this place in it.</summary>
    public RefusedException About(string place) => new(Status, Code, $"{place}: {Message} Nothing was stored.", Field, Accepted);
}
