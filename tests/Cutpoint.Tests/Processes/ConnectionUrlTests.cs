using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Cutpoint.Core;
using Cutpoint.Platform.Storage.Postgres;
using Npgsql;

namespace Cutpoint.Tests.Processes;

public class ConnectionUrlTests
{
    [Theory]
    [InlineData("postgres://a,b:5433,[::1]:5434/db", "a:5432 b:5433 ::1:5434")]
    [InlineData("postgresql:///db?host=a,b&port=6000", "a:6000 b:6000")]
    [InlineData("postgres://x:1/db?host=a,b&port=6000,6001", "a:6000 b:6001")]
    [InlineData("postgres://%2Frun%2Fpg:5433/db", "/run/pg:5433")]
    [InlineData("postgres://me@/db?host=/cloudsql/project:region:name", "/cloudsql/project:region:name:5432")]
    [InlineData("Host=a:5433, b;Port=6000;Target Session Attributes=primary", "a:5433 b:6000")]
    [InlineData("Host=::1", "::1:5432")]
    public void Hosts_and_ports_are_read_in_every_form(string text, string expected) =>
        Assert.Equal(
            expected,
            string.Join(' ', PostgresConnectionString.Parse(text).Hosts.Select(host => $"{host.Host}:{host.Port}"))
        );

    [Theory]
    [InlineData("postgres://me:a+b%40c?#d@h/db", "Password", "a+b@c?#d")]
    [InlineData("postgres://h/db?password=a+b&user=me@corp", "Password", "a+b")]
    [InlineData("postgres://h/db?user=me@corp", "Username", "me@corp")]
    [InlineData("postgres://h/db?keepalives=0", "TCP Keepalive", "False")]
    [InlineData(
        "postgres://h/db?keepalives=1&keepalives_idle=30&keepalives_interval=10&keepalives_count=5",
        "TCP Keepalive Time",
        "30"
    )]
    [InlineData(
        "postgres://h/db?sslmode=require&channel_binding=require&options=endpoint%3Dep-1",
        "Options",
        "endpoint=ep-1"
    )]
    [InlineData(
        "postgres://h/db?sslmode=require&supa=base-pooler.x&pgbouncer=true&connection_limit=1&schema=public",
        "SSL Mode",
        "Require"
    )]
    [InlineData("postgres://h/db?ssl=true", "SSL Mode", "Require")]
    [InlineData("postgres://h/db?sslmode=require&sslaccept=strict", "SSL Mode", "VerifyFull")]
    [InlineData("postgres://h/db?sslmode=disable&sslmode=verify-full", "SSL Mode", "VerifyFull")]
    [InlineData("postgres://h/db?require_auth=scram-sha-256", "Require Auth", "ScramSHA256")]
    [InlineData("postgres://h/db?Maximum+Pool+Size=5&options=-c+jit%3Doff", "Options", "-c jit=off")]
    public void Parameters_keep_their_meaning(string url, string keyword, string expected) =>
        Assert.Equal(expected, PostgresConnectionString.Parse(url).Hosts[0][keyword].ToString());

    [Theory]
    [InlineData("postgres://me:hunter2@h/db?sslmod=verify-full", "'sslmod'")]
    [InlineData("postgres://me:hunter2@h/db?sslmode=strict", "'sslmode'")]
    [InlineData("postgres://me:hunter2@h/db?sslcrl=/etc/crl", "cannot honour")]
    [InlineData("postgres://me:hunter2@h/db?sslrootcert=system&sslmode=require", "needs sslmode=verify-full")]
    [InlineData("postgres://me:hunter2@h/db?sslrootcert=/absent.crt&sslmode=require", "not a file")]
    [InlineData("postgres://me:hunter2@h/db?target_session_attrs=master", "'target_session_attrs'")]
    [InlineData("postgres://me:hunter2@a,b,c/db?port=1,2", "2 ports for 3 hosts")]
    [InlineData("postgres://me:x@hunter2@h/db", "%40")]
    [InlineData("postgres://me:12/hunter2@h/db", "%2F")]
    [InlineData("postgres://me:hunter2/db", "port")]
    public void What_cannot_be_honoured_is_refused_without_the_password(string url, string expected)
    {
        var message = Assert.Throws<InvalidInputException>(() => PostgresConnectionString.Parse(url)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public async Task Cutpoint_connects_where_psql_does_and_nowhere_else()
    {
        Needs.That(PostgresServer.Binaries is not null, "PostgreSQL's initdb");
        using var server = new PostgresServer();
        using var store = new Store(Engine.Postgres, server.ConnectionString);
        var right = WriteCertificate(server.Folder, "server", "127.0.0.1");
        var wrong = WriteCertificate(store.Folder, "stranger", "127.0.0.1");
        server.Configure("ssl = on");
        server.Stop();
        server.Start();
        var database = new NpgsqlConnectionStringBuilder(store.ConnectionString).Database;
        string Url(string query, string host = "127.0.0.1") =>
            $"postgres://postgres@{host}:{server.Port}/{database}?{query}";
        async Task<bool> ConnectsAsync(string url) =>
            (await store.RunAsync("keys", "list", $"--ConnectionStrings:Postgres={url}")).ExitCode == 0;
        (string Url, bool Connects)[] cases =
        [
            (Url("sslmode=require&keepalives=1&keepalives_idle=30"), true),
            (Url($"sslmode=require&sslrootcert={wrong}"), false),
            (Url($"sslmode=require&sslrootcert={right}", "localhost"), true),
            (Url($"sslmode=verify-full&sslrootcert={right}", "localhost"), false),
            (Url($"sslmode=verify-full&sslrootcert={right}"), true),
            (Url($"sslmode=require&host={server.Folder}"), true),
        ];

        foreach (var (url, connects) in cases)
        {
            var psql = await Command.RunAsync(
                new ProcessStartInfo(
                    Path.Combine(PostgresServer.Binaries, "psql"),
                    ["--no-psqlrc", "--command=SELECT 1", url]
                )
            );
            Assert.Equal((url, connects, connects), (url, psql.ExitCode == 0, await ConnectsAsync(url)));
        }

        // Not every psql knows this one yet.
        Assert.False(await ConnectsAsync(Url("sslrootcert=system")));
        store.Settings["SSL_CERT_FILE"] = right;
        Assert.True(await ConnectsAsync(Url("sslrootcert=system")));
    }

    /// <summary>A self-signed certificate, and beside it its key as PostgreSQL wants it.</summary>
    private static string WriteCertificate(string folder, string name, string address)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );

        var path = Path.Combine(folder, name);
        File.WriteAllText(path + ".crt", certificate.ExportCertificatePem());
        Process
            .Start(
                new ProcessStartInfo(
                    "sh",
                    ["-c", "umask 077; printf %s \"$1\" > \"$0\"", path + ".key", key.ExportPkcs8PrivateKeyPem()]
                )
                {
                    UserName = name == "server" ? PostgresServer.User : null,
                    WorkingDirectory = Path.GetTempPath(),
                }
            )
            .WaitForExit();
        return path + ".crt";
    }
}
