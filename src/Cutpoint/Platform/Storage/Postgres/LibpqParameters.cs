using Npgsql;
using static Cutpoint.Platform.Storage.Postgres.PostgresConnectionString;

namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>
/// Gives a URL's parameters the meaning that they have to psql. One that is not known is refused: it may be a mistyped
/// safeguard.
/// </summary>
internal static class LibpqParameters
{
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["target_session_attrs"] = "Target Session Attributes",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

    /// <summary>
    /// The variables that stand in for a missing parameter, beyond those that Npgsql reads by itself.
    /// </summary>
    private static readonly Dictionary<string, string> Variables = new()
    {
        ["host"] = "PGHOST",
        ["port"] = "PGPORT",
        ["dbname"] = "PGDATABASE",
        ["sslmode"] = "PGSSLMODE",
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["connect_timeout"] = "PGCONNECT_TIMEOUT",
        ["target_session_attrs"] = "PGTARGETSESSIONATTRS",
    };

    private static readonly (string Libpq, string Npgsql)[] AuthMethods =
    [
        ("password", "Password"),
        ("md5", "MD5"),
        ("gss", "GSS"),
        ("sspi", "SSPI"),
        ("scram-sha-256", "ScramSHA256"),
        ("none", "None"),
    ];

    /// <summary>
    /// libpq's that change nothing here, then those that managed hosts add for other drivers and their pools.
    /// </summary>
    private static readonly string[] WithoutEffect =
    [
        "client_encoding",
        "fallback_application_name",
        "keepalives_count",
        "tcp_user_timeout",
        "sslcompression",
        "sslsni",
        "gsslib",
        "gssdelegation",
        "pgbouncer",
        "supa",
        "workaround",
        "pool",
        "pool_mode",
        "pool_timeout",
        "connection_limit",
        "statement_cache_size",
        "socket_timeout",
        "uselibpqcompat",
        "prepareThreshold",
    ];

    /// <summary>Safeguards that Npgsql lacks. Ignoring one would connect where psql does not.</summary>
    private static readonly string[] Unsupported =
    [
        "sslcrl",
        "sslcrldir",
        "requirepeer",
        "service",
        "hostaddr",
        "ssl_min_protocol_version",
        "ssl_max_protocol_version",
        "sslcertmode",
    ];

    public static void Apply(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder settings)
    {
        foreach (var (name, variable) in Variables)
        {
            if (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value)
                parameters.TryAdd(name, value);
        }

        ApplyHosts(parameters, settings);
        ApplyTls(parameters, settings);
        foreach (var (name, value) in parameters)
            ApplyOne(name, value, settings);
    }

    private static void ApplyOne(string name, string value, NpgsqlConnectionStringBuilder settings)
    {
        switch (name)
        {
            case "keepalives":
                settings.TcpKeepAlive = value != "0";
                break;
            case "connect_timeout":
                // To psql 0 is no limit; here the default then holds, since nothing may wait for ever.
                Set(settings, "Timeout", value == "0" ? settings.Timeout : value, name);
                break;
            case "load_balance_hosts":
                settings.LoadBalanceHosts = value == "random";
                break;
            case "require_auth":
                Set(
                    settings,
                    "Require Auth",
                    AuthMethods.Aggregate(value, (text, method) => text.Replace(method.Libpq, method.Npgsql)),
                    name
                );
                break;
            case "schema" or "currentSchema":
                // PgBouncer refuses a search path, so the usual one is not sent.
                settings.SearchPath = value == "public" ? null : value;
                break;
            case "ssl_min_protocol_version" when value is "TLSv1" or "TLSv1.1" or "TLSv1.2":
                break;
            case var _ when Unsupported.Contains(name):
                throw Invalid($"has '{name}', which Cutpoint cannot honour");
            case var _ when !WithoutEffect.Contains(name):
                Set(settings, Keywords.GetValueOrDefault(name, name), value, name);
                break;
        }
    }

    private static void ApplyHosts(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder settings)
    {
        var hosts = (Take(parameters, "host") ?? Take(parameters, "hostaddr") ?? "").Split(',');
        var ports = (Take(parameters, "port") ?? "").Split(',');
        if (ports.Length != 1 && ports.Length != hosts.Length)
            throw Invalid($"has {ports.Length} ports for {hosts.Length} hosts");

        var usualSocket =
            Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql"
            : OperatingSystem.IsWindows() ? "localhost"
            : "/tmp";
        settings.Host = string.Join(
            ',',
            hosts.Select((host, index) => $"[{(host == "" ? usualSocket : host)}]:{ports[index % ports.Length]}")
        );
    }

    private static void ApplyTls(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder settings)
    {
        var root = Take(parameters, "sslrootcert");
        var required = new[] { Take(parameters, "ssl"), Take(parameters, "requiressl") }.Any(flag =>
            flag is "true" or "1"
        );
        var strict = Take(parameters, "sslaccept") is "strict" || root == "system";
        var mode = (
            Take(parameters, "sslmode")
            ?? (
                strict ? "verify-full"
                : required ? "require"
                : "prefer"
            )
        ).Replace("-", "");
        Set(settings, "SSL Mode", mode, "sslmode");

        if (strict && settings.SslMode != SslMode.VerifyFull)
        {
            settings.SslMode =
                root == "system"
                    ? throw Invalid("has sslrootcert=system, which needs sslmode=verify-full")
                    : SslMode.VerifyFull;
        }

        if (root == "system" || settings.SslMode < SslMode.Require)
            return;

        // With a root certificate, psql checks the server's against it even under require.
        var usualRoot = Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
            ".postgresql",
            "root.crt"
        );
        settings.RootCertificate = root ?? (File.Exists(usualRoot) ? usualRoot : null);
        if (settings.RootCertificate is not null && settings.SslMode == SslMode.Require)
            settings.SslMode = SslMode.VerifyCA;
        if (root is not null && !File.Exists(root))
            throw Invalid("has an sslrootcert that is not a file");
    }

    private static string? Take(Dictionary<string, string> parameters, string name) =>
        parameters.Remove(name, out var value) ? value : null;
}
