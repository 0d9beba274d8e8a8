namespace Cutpoint.Http;

/// <summary>A well-formed request that is not carried out. The code is stable, and part of the API.</summary>
internal sealed class RefusedException(int status, string code, string message, string? field = null, string? accepted = null) : Exception(message)
{
    public int Status { get; } = status;

    public string Code { get; } = code;

    public string? Field { get; } = field;

    public string? Accepted { get; } = accepted;
}
