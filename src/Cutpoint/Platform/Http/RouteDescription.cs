using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.OpenApi;

namespace Cutpoint.Platform.Http;

/// <summary>The example that the OpenAPI document shows for a body.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ExampleAttribute(string json) : Attribute
{
    public string Json { get; } = json;
}

/// <summary>What a route says of itself in the OpenAPI document.</summary>
internal static class RouteDescription
{
    /// <summary>Names a route of the API and lists the errors that it can give.</summary>
    /// <param name="errors">Beside those of every route that has a caller, and of every JSON body.</param>
    public static RouteHandlerBuilder Describe(
        this RouteHandlerBuilder route,
        string operation,
        string summary,
        params int[] errors
    )
    {
        route.Finally(endpoint =>
        {
            int[] ofCaller = endpoint.Metadata.OfType<IAllowAnonymous>().Any() ? [] : [400, 503];
            int[] ofBody = endpoint.Metadata.OfType<IAcceptsMetadata>().Any() ? [413, 415] : [];
            foreach (var status in errors.Union(ofCaller).Union(ofBody).Order())
                endpoint.Metadata.Add(new ProducesResponseTypeMetadata(status, typeof(Problem), [Problem.ContentType]));
        });
        return route.WithName(operation).WithSummary(summary);
    }

    /// <summary>Documents text that a route can give in place of its JSON.</summary>
    public static RouteHandlerBuilder AlsoProduces(this RouteHandlerBuilder route, string contentType) =>
        route.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                operation.Responses!["200"].Content![contentType] = new()
                {
                    Schema = new OpenApiSchema { Type = JsonSchemaType.String },
                };
                return Task.CompletedTask;
            }
        );

    /// <summary>
    /// Documents a body that is a file. Accepts would also make routing refuse any other content type.
    /// </summary>
    public static RouteGroupBuilder AcceptsFile(this RouteGroupBuilder routes) =>
        routes.AddOpenApiOperationTransformer(
            (operation, _, _) =>
            {
                var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
                operation.RequestBody = new OpenApiRequestBody
                {
                    Required = true,
                    Description =
                        "A CSV, TSV, xlsx or Parquet file, which may be compressed with gzip or zip. It may also be sent as the one part of a multipart form.",
                    Content = new Dictionary<string, OpenApiMediaType>
                    {
                        ["application/octet-stream"] = new() { Schema = file },
                    },
                };
                return Task.CompletedTask;
            }
        );
}
