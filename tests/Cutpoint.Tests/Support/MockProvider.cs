using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Cutpoint.Tests.Support;

/// <summary>A loopback server that stands in for an OpenID Connect issuer and for an OTLP collector.</summary>
public sealed class MockProvider : IAsyncDisposable
{
    private readonly WebApplication app;
    private RSA key = RSA.Create(2048);
    private int keyId = 1;

    public MockProvider()
    {
        var builder = WebApplication.CreateSlimBuilder(["--urls", Url, "--hostBuilder:reloadConfigOnChange=false"]);
        builder.Logging.ClearProviders();
        app = builder.Build();
        app.Use(
            (context, next) =>
                IsAway ? Results.Text("<h1>Bad gateway</h1>", statusCode: 502).ExecuteAsync(context) : next(context)
        );
        app.MapGet("/.well-known/openid-configuration", () => new { issuer = Url, jwks_uri = $"{Url}/keys" });
        app.MapGet("/keys", () => new { keys = new[] { PublicKey() } });
        app.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
            Exports.Add((signal, await new StreamReader(request.Body, Encoding.Latin1).ReadToEndAsync()))
        );
        app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    public ConcurrentBag<(string Signal, string Body)> Exports { get; } = [];

    public bool IsAway { get; set; }

    /// <summary>The arguments that make a service trust this issuer.</summary>
    public string[] Settings => [$"--Cutpoint:Oidc:Authority={Url}", "--Cutpoint:Oidc:Audience=cutpoint"];

    public void RotateKey()
    {
        key.Dispose();
        key = RSA.Create(2048);
        keyId++;
    }

    /// <param name="claims">A JSON object, whose claims are added to those of a valid token or replace them.</param>
    public string Token(string claims, RSA signer = null)
    {
        static string Part(object json) => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(json));
        var payload = new JsonObject
        {
            ["iss"] = Url,
            ["sub"] = "ward-7",
            ["aud"] = "cutpoint",
            ["exp"] = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 600,
        };
        foreach (var (name, value) in JsonNode.Parse(claims).AsObject())
            payload[name] = value?.DeepClone();
        var signed = $"{Part(new { alg = "RS256", kid = $"{keyId}", typ = "JWT" })}.{Part(payload)}";
        return $"{signed}.{Base64Url.EncodeToString((signer ?? key).SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1))}";
    }

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        key.Dispose();
    }

    private object PublicKey()
    {
        var numbers = key.ExportParameters(false);
        return new
        {
            kty = "RSA",
            kid = $"{keyId}",
            use = "sig",
            n = Base64Url.EncodeToString(numbers.Modulus),
            e = Base64Url.EncodeToString(numbers.Exponent),
        };
    }
}
