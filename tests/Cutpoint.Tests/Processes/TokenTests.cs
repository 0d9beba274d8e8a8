using System.Security.Cryptography;

namespace Cutpoint.Tests.Processes;

public sealed class TokenTests : IAsyncDisposable
{
    private readonly MockProvider issuer = new();
    private readonly Store store = new(Engine.Sqlite);
    private Listener service;

    private string Log => ((Service)service).Log;

    [Fact]
    public async Task A_group_counts_only_by_its_whole_name()
    {
        await ServeAsync("RoleClaim=groups");

        Assert.Equal("", await RightsAsync("""{"groups":["Billing Admin","admin,x"," admin"]}"""));
        Assert.Equal("", await RightsAsync("""{"groups":"Billing Admin"}"""));
        Assert.Equal("", await RightsAsync("""{"groups":[{"admin":true},["admin"],null],"roles":["admin"]}"""));
        Assert.Equal("read", await RightsAsync("""{"groups":["Billing Admin","Reader"]}"""));
    }

    [Fact]
    public async Task A_deployment_claim_that_names_nothing_grants_nothing()
    {
        await ServeAsync();

        foreach (
            var claim in new[] { "[]", "null", "\"\"", "[null]", "[[]]", "{}", "true", "\"*\"", "\"ward default\"" }
        )
        {
            Assert.Equal((claim, ""), (claim, await RightsAsync($$"""{"roles":["admin"],"deployment":{{claim}}}""")));
        }

        Assert.Equal("", await RightsAsync("""{"roles":["admin"],"Deployment":"ward"}"""));
        Assert.Equal("", await RightsAsync("""{"roles":["admin"],"_claim_names":{"deployment":"src1"} }"""));
        Assert.Equal(
            "decide read change",
            await RightsAsync("""{"roles":["admin"],"deployment":["ward","Default"]}""")
        );
        Assert.Equal("decide read change", await RightsAsync("""{"roles":["admin"]}"""));

        var nowhere = As("""{"roles":["admin"],"deployment":[]}""");
        Assert.Empty((await nowhere.GetAsync("/deployments")).Is(200)["items"].AsArray());
        (await nowhere.GetAsync("/metrics")).IsProblem(403, "wrong_deployment");
        (await As("""{"roles":["client"],"deployment":[]}""").GetAsync("/")).Is(403);
    }

    [Fact]
    public async Task The_deployment_claim_can_be_nested_and_required()
    {
        await ServeAsync("DeploymentClaim=app.deployments", "RequireDeploymentClaim=true");

        Assert.Equal("", await RightsAsync("""{"roles":["reader"]}"""));
        Assert.Equal("", await RightsAsync("""{"roles":["reader"],"app":"default"}"""));
        Assert.Equal("read", await RightsAsync("""{"roles":["reader"],"app":{"deployments":["default"]}}"""));
        Assert.Equal("read", await RightsAsync("""{"roles":["reader"],"app":{"deployments":"*"}}"""));
    }

    [Fact]
    public async Task Entra_ID_gives_app_roles_scopes_and_group_ids()
    {
        const string Group = "6f1c2d3e-0a4b-4c5d-8e9f-0123456789ab";
        await ServeWithLogAsync(
            "RoleClaim=roles,scp,groups",
            "Roles:Reader=Cutpoint.Reader",
            "Roles:Client=Cases.Decide",
            $"Roles:Admin:0={Group}",
            "Roles:Admin:1=CN=Risk Leads,OU=Groups"
        );

        Assert.Equal("read", await RightsAsync("""{"ver":"2.0","roles":["Cutpoint.Reader"]}"""));
        Assert.Equal("decide", await RightsAsync("""{"ver":"2.0","scp":"User.Read Cases.Decide"}"""));
        Assert.Equal(
            "decide read change",
            await RightsAsync($$"""{"ver":"2.0","groups":["{{Group.ToUpperInvariant()}}"]}""")
        );
        Assert.Equal("decide read change", await RightsAsync("""{"groups":["CN=Risk Leads,OU=Groups"]}"""));
        Assert.Equal("", await RightsAsync("""{"groups":["admin","OU=Groups"]}"""));
        Assert.Equal("", await RightsAsync("""{"_claim_names":{"groups":"src1"},"_claim_sources":{"src1":{}}}"""));
        await LoggedAsync("left the role claim out");
    }

    [Fact]
    public async Task Keycloak_gives_roles_of_the_realm_and_of_a_client()
    {
        await ServeAsync("RoleClaim=realm_access.roles, resource_access.cutpoint.api.roles");

        Assert.Equal(
            "read",
            await RightsAsync("""{"aud":["account","cutpoint"],"realm_access":{"roles":["offline_access","reader"]}}""")
        );
        Assert.Equal(
            "decide",
            await RightsAsync(
                """{"resource_access":{"cutpoint.api":{"roles":["client"]},"billing":{"roles":["admin"]}}}"""
            )
        );
        Assert.Equal("", await RightsAsync("""{"realm_access":"admin"}"""));
    }

    [Fact]
    public async Task Okta_gives_a_list_of_scopes_and_names_of_groups()
    {
        await ServeAsync("RoleClaim=scp,groups", "Roles:Client=cutpoint.decide", "Roles:Admin=Cutpoint Admins");

        Assert.Equal("decide", await RightsAsync("""{"ver":1,"scp":["openid","cutpoint.decide"]}"""));
        Assert.Equal("decide read change", await RightsAsync("""{"ver":1,"groups":["Everyone","Cutpoint Admins"]}"""));
        Assert.Equal("", await RightsAsync("""{"ver":1,"groups":["Former Cutpoint Admins"]}"""));
    }

    [Fact]
    public async Task Auth0_gives_permissions_a_scope_and_claims_named_by_a_url()
    {
        await ServeAsync(
            "RoleClaim=permissions,scope,https://app.example/roles",
            "Roles:Reader=read:cases",
            "Roles:Client=decide:cases",
            "Roles:Admin=Lead"
        );

        Assert.Equal("read", await RightsAsync("""{"sub":"auth0|5f7c","permissions":["read:cases"]}"""));
        Assert.Equal(
            "decide read",
            await RightsAsync("""{"sub":"a1b2@clients","scope":"openid decide:cases read:cases"}""")
        );
        Assert.Equal("decide read change", await RightsAsync("""{"https://app.example/roles":["Lead"]}"""));
    }

    [Fact]
    public async Task The_log_says_why_a_token_was_refused_and_holds_no_part_of_it()
    {
        await ServeWithLogAsync();
        using var stranger = RSA.Create(2048);
        var valid = issuer.Token("""{"roles":["admin"]}""");
        (string Token, string Reason)[] refused =
        [
            (issuer.Token("""{"exp":1700000000}"""), "it expired at 2023-11-14"),
            (issuer.Token("""{"nbf":4000000000,"exp":4000000001}"""), "not valid before 2096"),
            (issuer.Token("""{"aud":"billing"}"""), "its audience is ['billing'], not 'cutpoint'"),
            (issuer.Token("""{"iss":"https://other.example"}"""), "its issuer is 'https://other.example'"),
            (issuer.Token("{}", stranger), "its signature"),
            (valid[..(valid.LastIndexOf('.') + 1)], "its signature"),
            (issuer.Token("""{"sub":"","roles":["admin"]}"""), "it has no sub"),
            ("not-base64!.at-all!.whatever!", "not a signed JSON Web Token"),
        ];

        foreach (var (token, reason) in refused)
        {
            (await new Api(service, Key: token).GetAsync("/policy")).IsProblem(401, "unauthorized");
            await LoggedAsync(reason);
            Assert.All(token.Split('.', StringSplitOptions.RemoveEmptyEntries), part =>
                Assert.DoesNotContain(part, Log)
            );
        }
    }

    [Fact]
    public async Task A_token_that_cannot_be_checked_is_503_and_known_keys_go_on_working()
    {
        const string Reader = """{"roles":["reader"]}""";
        issuer.IsAway = true;
        await ServeAsync();
        (await As(Reader).GetAsync("/policy")).IsProblem(503, "issuer_unavailable");

        issuer.IsAway = false;
        var early = As(Reader);
        await Eventually.TrueAsync(
            async () => (await early.GetAsync("/policy")).Status == 200,
            "the issuer is asked again"
        );

        issuer.IsAway = true;
        issuer.RotateKey();
        await Eventually.TrueAsync(
            async () => (await As(Reader).GetAsync("/policy")).Status == 503,
            "the new key is asked for"
        );
        (await early.GetAsync("/policy")).Is(200);

        issuer.IsAway = false;
        await Eventually.TrueAsync(
            async () => (await As(Reader).GetAsync("/policy")).Status == 200,
            "the new key is known"
        );
        (await early.GetAsync("/policy")).Is(401);
    }

    public async ValueTask DisposeAsync()
    {
        await (service?.DisposeAsync() ?? ValueTask.CompletedTask);
        await issuer.DisposeAsync();
        store.Dispose();
    }

    private string[] Arguments(string[] settings) =>
        [.. issuer.Settings, .. settings.Select(setting => $"--Cutpoint:Oidc:{setting}")];

    private async Task ServeAsync(params string[] settings) => service = await store.HostAsync(Arguments(settings));

    private async Task ServeWithLogAsync(params string[] settings) =>
        service = await store.ServeAsync(Arguments(settings));

    private Api As(string claims) => new(service, Key: issuer.Token(claims));

    private Task LoggedAsync(string text) => Eventually.TrueAsync(() => Log.Contains(text), $"the log says '{text}'");

    /// <summary>What a valid token with these claims may do in the default deployment.</summary>
    private async Task<string> RightsAsync(string claims)
    {
        var api = As(claims);
        (string Right, Reply Reply)[] tries =
        [
            ("decide", await api.DecideAsync("a", "low", 0.5)),
            ("read", await api.GetAsync(api.Path)),
            ("change", await api.PutAsync("{}")),
        ];
        Assert.All(tries, each => Assert.True(each.Reply.Status is 200 or 403, each.Reply.Text));
        return string.Join(' ', tries.Where(each => each.Reply.Status == 200).Select(each => each.Right));
    }
}
