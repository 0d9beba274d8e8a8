using System.Text.Json.Nodes;
using Cutpoint.Features.Decisions;
using Cutpoint.Platform.Access;
using Cutpoint.Platform.Http;
using Cutpoint.Platform.Storage;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;

namespace Cutpoint.Hosts.Serving;

/// <summary>The OpenAPI document and Swagger UI.</summary>
internal static class ApiDocument
{
    private const string Scheme = "bearer";

    public static IServiceCollection AddApiDocument(this IServiceCollection services) =>
        services
            .AddScoped<ApiMount>()
            .AddOpenApi(options =>
            {
                // Client generators support 3.0 more widely than 3.1.
                options.OpenApiVersion = OpenApiSpecVersion.OpenApi3_0;
                options.AddSchemaTransformer(DescribeSchema);
                options.AddOperationTransformer(DescribeAccess);
                options.AddDocumentTransformer(DescribeService);
            });

    public static void UseApiDocument(this WebApplication app)
    {
        app.MapOpenApi()
            .AllowAnonymous()
            .Add(endpoint =>
            {
                var serve = endpoint.RequestDelegate!;
                endpoint.RequestDelegate = context =>
                {
                    context.RequestServices.GetRequiredService<ApiMount>().Path = context.Request.PathBase;
                    return serve(context);
                };
            });
        app.UseSwaggerUI(swagger =>
        {
            swagger.SwaggerEndpoint("../openapi/v1.json", "Cutpoint");
            swagger.DocumentTitle = "Cutpoint API";
        });
    }

    private static Task DescribeService(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellation
    )
    {
        var bearer = new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = "bearer",
            Description = "An API key or an OpenID Connect token. Not needed while the service is open.",
        };
        document.AddComponent<IOpenApiSecurityScheme>(Scheme, bearer);
        document.Info = new()
        {
            Title = "Cutpoint",
            Version = "1",
            Description =
                "Learns from outcomes one threshold on a model's confidence b "
                + "for each level of a person's confidence h.",
        };

        var mount = context.ApplicationServices.GetRequiredService<ApiMount>().Path;
        document.Servers = [new() { Url = mount.HasValue ? mount.ToString() : "/" }];
        foreach (var schema in document.Components!.Schemas!.Values)
            JoinLines(schema);
        return Task.CompletedTask;
    }

    /// <summary>Descriptions come from comments, whose line breaks mean nothing.</summary>
    private static void JoinLines(IOpenApiSchema schema)
    {
        IOpenApiSchema[] described = [schema, .. schema.Properties?.Values ?? []];
        foreach (var part in described.OfType<OpenApiSchema>())
            part.Description = part.Description?.ReplaceLineEndings(" ");
    }

    private static Task DescribeAccess(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (metadata.OfType<IAllowAnonymous>().Any())
            return Task.CompletedTask;

        operation.Description =
            $"Role: {(AllowedRoles.Of(metadata, context.Description.HttpMethod!) | Roles.Admin).Names()}.";
        operation.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, context.Document)] = [] }];
        foreach (var status in (int[])[401, 403, 429])
        {
            operation.Responses![$"{status}"] = new OpenApiResponse
            {
                Description = ReasonPhrases.GetReasonPhrase(status),
                Content = operation.Responses["400"].Content,
            };
        }

        return Task.CompletedTask;
    }

    private static Task DescribeSchema(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellation
    )
    {
        var type = context.JsonTypeInfo.Type;
        if (type.GetCustomAttributes(false).OfType<ExampleAttribute>().FirstOrDefault() is { } example)
            schema.Examples = [JsonNode.Parse(example.Json)!];

        if (type == typeof(Confidence))
        {
            schema.Type = null;
            schema.Properties = null;
            schema.Required = null;
            schema.OneOf =
            [
                new OpenApiSchema { Type = JsonSchemaType.String },
                new OpenApiSchema { Type = JsonSchemaType.Number, Format = "double" },
            ];
        }

        // In a request, an optional field is left out; null is refused.
        if (type.Name.EndsWith("Request", StringComparison.Ordinal))
        {
            schema.AdditionalPropertiesAllowed = false;
            foreach (var property in schema.Properties?.Values ?? [])
            {
                if (property is OpenApiSchema inline)
                {
                    inline.Type = inline.Type & ~JsonSchemaType.Null;
                    inline.Default = null;

                    // Otherwise the framework wraps a reference to another schema in "or null".
                    inline.Metadata?.Remove("x-is-nullable-property");
                }
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>
    /// Carries a request's path base to the transformer. IHttpContextAccessor would, at a cost to every other request.
    /// </summary>
    private sealed class ApiMount
    {
        public PathString Path { get; set; }
    }
}
