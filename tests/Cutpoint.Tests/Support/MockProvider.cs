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
    private readonly ConcurrentDictionary<string, (string Nonce, string Challenge)> codes = [];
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
        app.MapGet("/.well-known/openid-configuration", () => new
            {
                issuer = Url,
                jwks_uri = $"{Url}/keys",
                authorization_endpoint = $"{Url}/authorize",
                token_endpoint = $"{Url}/token",
            });
        app.MapGet("/keys", () => new { keys = new[] { PublicKey() } });
        app.MapGet("/authorize", Authorize);
        app.MapPost("/token", RedeemAsync);
        app.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
            Exports.Add((signal, await new StreamReader(request.Body, Encoding.Latin1).ReadToEndAsync()))
        );
        app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url { get; } = $"http://127.0.0.1:{Loopback.FreePort()}";

    public ConcurrentBag<(string Signal, string Body)> Exports { get; } = [];

    public bool IsAway { get; set; }

    /// <summary>The claims of whoever signs in next, as JSON: for the ID token, and for the access token.</summary>
    public (string Id, string Access) Person { get; set; }

    /// <summary>The arguments that make a service trust this issuer.</summary>
    public string[] Settings => [$"--Cutpoint:Oidc:Authority={Url}", "--Cutpoint:Oidc:Audience=cutpoint"];

    /// <summary>The same, and that let people sign in here.</summary>
    public string[] SettingsForPeople =>
        [.. Settings, "--Cutpoint:Oidc:ClientId=console", "--Cutpoint:Oidc:ClientSecret=secret"];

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

    private IResult Authorize(HttpRequest request)
    {
        var code = $"{Guid.NewGuid()}";
        codes[code] = (request.Query["nonce"], request.Query["code_challenge"]);
        return Results.Redirect($"{request.Query["redirect_uri"]}?code={code}&state={request.Query["state"]}");
    }

    private async Task<IResult> RedeemAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        var challenge = Base64Url.EncodeToString(
            SHA256.HashData(Encoding.ASCII.GetBytes(form["code_verifier"].ToString()))
        );
        if (
            !codes.TryRemove(form["code"], out var issued)
            || issued.Challenge != challenge
            || form["client_secret"] != "secret"
        )
        {
            return Results.BadRequest(new { error = "invalid_grant" });
        }

        var claims = JsonNode.Parse(Person.Id);
        claims["aud"] ??= "console";
        claims["nonce"] = issued.Nonce;
        claims["iat"] = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        return Results.Ok(
            new
            {
                id_token = Token(claims.ToJsonString()),
                access_token = Token(Person.Access ?? "{}"),
                token_type = "Bearer",
            }
        );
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
