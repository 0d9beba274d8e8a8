namespace Cutpoint.Access;

/// <summary>Who is asking. The name goes on record with everything that they write.</summary>
internal sealed record Caller(string Name)
{
    public static Caller Local { get; } = new("local");

    public static Caller System { get; } = new("system");

    public static Caller CommandLine { get; } = new($"command:{Environment.UserName}");

    public static ValueTask<Caller> BindAsync(HttpContext context) => ValueTask.FromResult(Local);
}
