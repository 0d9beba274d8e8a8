using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Cutpoint.Tests.Support;

/// <summary>A loopback server that stands in for an OpenID Connect issuer and for an OTLP collector.</summary>
public sealed class MockProvider : IAsyncDisposable
{
    private readonly RSA key = RSA.Create(2048);
    private readonly WebApplication app;

    public MockProvider()
    {
        var builder = WebApplication.CreateSlimBuilder(["--urls", Url, "--hostBuilder:reloadConfigOnChange=false"]);
        builder.Logging.ClearProviders();
        app = builder.Build();
        var numbers = key.ExportParameters(false);
        app.MapGet("/.well-known/openid-configuration", () => new { issuer = Url, jwks_uri = $"{Url}/keys" });
        app.MapGet("/keys", () => new { keys = new[] { new { kty = "RSA", kid = "1", use = "sig", n = Base64Url.EncodeToString(numbers.Modulus), e = Base64Url.EncodeToString(numbers.Exponent) } } });
        app.MapPost("/v1/{signal}", async (string signal, HttpRequest request) => Exports.Add((signal, await new StreamReader(request.Body, Encoding.Latin1).ReadToEndAsync())));
        app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    public ConcurrentBag<(string Signal, string Body)> Exports { get; } = [];

    public string Token(string[] roles, string deployment = null, string aud = "cutpoint", int lifeSeconds = 600, RSA signer = null)
    {
        static string Part(object json) => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(json));
        var claims = new Dictionary<string, object> { ["iss"] = Url, ["sub"] = "ward-7", ["aud"] = aud, ["exp"] = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + lifeSeconds, ["roles"] = roles };
        if (deployment is not null)
            claims["deployment"] = deployment;
        var signed = $"{Part(new { alg = "RS256", kid = "1", typ = "JWT" })}.{Part(claims)}";
        return $"{signed}.{Base64Url.EncodeToString((signer ?? key).SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1))}";
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        key.Dispose();
    }
}
