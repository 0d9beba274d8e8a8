namespace Cutpoint.Platform.Http;

/// <summary>Decisions and outcomes are booleans inside, and 0 or 1 to users.</summary>
internal static class Bit
{
    public static int? Of(bool? value) =>
        value is null ? null
        : value.Value ? 1
        : 0;
}
