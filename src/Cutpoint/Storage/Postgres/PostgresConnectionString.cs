using System.Data.Common;
using Cutpoint.Core;
using Microsoft.AspNetCore.WebUtilities;
using Npgsql;

namespace Cutpoint.Storage.Postgres;

/// <summary>Reads Npgsql's form and postgres:// URLs. No error repeats the text, which may hold a password.</summary>
internal static class PostgresConnectionString
{
    private const string Setting = "ConnectionStrings__Postgres";

    private static readonly Dictionary<string, string> UrlKeywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["target_session_attrs"] = "Target Session Attributes",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
    };

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "cutpoint",
            Timeout = 5,
            MaxPoolSize = 10,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        try
        {
            text = text.Trim();
            var isUrl = text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase) || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
            var given = isUrl ? FromUrl(new Uri(text)) : new DbConnectionStringBuilder { ConnectionString = text };
            foreach (string keyword in given.Keys)
                Set(settings, keyword, given[keyword]);
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw Invalid("is not a connection string or a URL");
        }

        // Not the user's to change: a reset would undo a writer's settings, durability among them, and is wrong behind PgBouncer.
        settings.NoResetOnClose = true;
        return string.IsNullOrWhiteSpace(settings.Host) ? throw Invalid("names no host (to use SQLite, leave it unset)") : settings;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string keyword, object value)
    {
        try
        {
            settings[keyword] = value;
        }
        catch (ArgumentException)
        {
            // A keyword with other characters is more likely a piece of a mistyped URL, password and all.
            var named = keyword.All(character => char.IsAsciiLetter(character) || character is ' ' or '_');
            throw Invalid($"has an unknown keyword or a bad value{(named ? $" at {UserText.Quote(keyword)}" : "")}");
        }
    }

    private static DbConnectionStringBuilder FromUrl(Uri url)
    {
        var given = new DbConnectionStringBuilder { ["Host"] = Uri.UnescapeDataString(url.Host.Trim('[', ']')) };
        if (url.Port > 0)
            given["Port"] = url.Port;
        if (url.AbsolutePath.Length > 1)
            given["Database"] = Uri.UnescapeDataString(url.AbsolutePath[1..]);
        foreach (var (keyword, value) in url.UserInfo.Split(':', 2).Zip(["Username", "Password"], (value, keyword) => (keyword, value)).Where(part => part.value != ""))
            given[keyword] = Uri.UnescapeDataString(value);
        foreach (var (name, value) in QueryHelpers.ParseQuery(url.Query))
            given[UrlKeywords.GetValueOrDefault(name, name)] = name == "sslmode" ? value.ToString().Replace("-", "") : value.ToString();
        return given;
    }

    private static InvalidInputException Invalid(string problem) =>
        new(Setting, $"{Setting} {problem}.", "Host=…;Database=…;Username=…;Password=… or postgres://user:password@host:5432/database");
}
