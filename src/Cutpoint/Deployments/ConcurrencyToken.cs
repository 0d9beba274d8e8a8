using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using Cutpoint.Platform.Errors;

namespace Cutpoint.Deployments;

/// <summary>The version of what a form showed. A change that carries one is refused if the record has moved on.</summary>
/// <param name="Hash">Of what was shown.</param>
/// <param name="Position">How far its history had come, so that what came after can be told.</param>
public sealed record ConcurrencyToken(string Hash, long Position)
{
    /// <summary>The settings, the pin and the proposal. Outcomes do not change it.</summary>
    internal static ConcurrencyToken Of(Snapshot now) =>
        Of(
            now.Version,
            now.Head.DeploymentId,
            now.Settings.ToJson(census: null, reason: null),
            now.Pin,
            now.Proposal?.Id
        );

    /// <param name="newestEntry">The case's newest entry in the log, if it has one.</param>
    internal static ConcurrencyToken OfCase(long deploymentId, long? newestEntry) =>
        Of(newestEntry ?? 0, deploymentId, newestEntry);

    internal static ConcurrencyToken Of(long position, params object?[] shown)
    {
        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(shown));
        return new ConcurrencyToken(Convert.ToHexStringLower(hash, 0, 16), position);
    }

    /// <summary>A text that is no token matches nothing.</summary>
    internal static ConcurrencyToken Parse(string text) =>
        text.Split('.') is [var hash, var number]
        && long.TryParse(number, CultureInfo.InvariantCulture, out var position)
            ? new ConcurrencyToken(hash, position)
            : new ConcurrencyToken(Hash: "", Position: 0);

    /// <summary>Null if the record is still as it was shown.</summary>
    internal RefusedException? RefusalAt(ConcurrencyToken current) =>
        Hash == current.Hash
            ? null
            : new RefusedException(ErrorCode.StaleForm, "Nothing was done, because this page was out of date.");

    internal void Check(ConcurrencyToken current)
    {
        if (RefusalAt(current) is { } refusal)
            throw refusal;
    }

    public override string ToString() => $"{Hash}.{Position}";
}
