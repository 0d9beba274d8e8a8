namespace Cutpoint.Platform.Storage.Postgres;

/// <summary>
/// Splits a postgres:// URL into libpq's parameters. System.Uri cannot: it takes one host, and none that is a socket.
/// </summary>
internal static class PostgresUrl
{
    /// <summary>Null if the text is no such URL.</summary>
    public static Dictionary<string, string>? Parse(string text)
    {
        if (
            text.Split("://", 2) is not [var scheme, var rest]
            || scheme.ToLowerInvariant() is not ("postgres" or "postgresql")
        )
        {
            return null;
        }

        Dictionary<string, string> parameters = [];
        void Add(string name, string encoded)
        {
            if (encoded.Trim(',') != "")
                parameters[name] = Uri.UnescapeDataString(encoded);
        }

        // A password may hold a bare ? or #, and a query after the database's name a bare @.
        var userEnd = rest.Split('/')[0].IndexOf('@');
        var (user, password) = Cut(userEnd < 0 ? "" : rest[..userEnd], ':');
        var (location, query) = Cut(rest[(userEnd + 1)..], '?');
        var (addresses, database) = Cut(location, '/');
        var hosts = Array.ConvertAll(addresses.Split(','), PostgresConnectionString.SplitPort);

        // What follows a second @ or a bare / in a password would be taken for the address, and shown in messages.
        if (addresses.Contains('@') || database.Contains('@') && userEnd < 0)
        {
            throw PostgresConnectionString.Invalid(
                "has an @ or a / in its user name or password; write them as %40 and %2F"
            );
        }

        Add("user", user);
        Add("password", password);
        Add("host", string.Join(',', hosts.Select(host => host.Host)));
        Add("port", string.Join(',', hosts.Select(host => host.Port)));
        Add("dbname", database);
        foreach (var pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            // To psql a + is a +. It is taken for a space only where psql would refuse it.
            var (name, value) = Cut(pair, '=');
            if (name == "options")
                value = value.Replace("-c+", "-c ").Replace("+-", " -");
            Add(Uri.UnescapeDataString(name.Replace('+', ' ')), value);
        }

        return parameters;
    }

    private static (string Before, string After) Cut(string text, char separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, "");
}
