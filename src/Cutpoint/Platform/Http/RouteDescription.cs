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
    public static RouteHandlerBuilder Describe(
        this RouteHandlerBuilder route,
        string operation,
        string summary,
        params int[] errors
    )
    {
        foreach (var status in errors)
            route.Produces<Problem>(status, Problem.ContentType);
        return route.WithName(operation).WithSummary(summary);
    }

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
                    Description = "A CSV, TSV or xlsx file. It may also be sent as the one part of a multipart form.",
                    Content = new Dictionary<string, OpenApiMediaType>
                    {
                        ["application/octet-stream"] = new() { Schema = file },
                    },
                };
                return Task.CompletedTask;
            }
        );
}
