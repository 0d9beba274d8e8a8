using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;

namespace Cutpoint.Platform.Http;

/// <summary>A body whose public properties are its fields. A route that takes one is bound and documented by that alone.</summary>
internal interface IJsonRequest<TSelf> : IBindableFromHttpContext<TSelf>, IEndpointParameterMetadataProvider
    where TSelf : class, IJsonRequest<TSelf>
{
    static async ValueTask<TSelf?> IBindableFromHttpContext<TSelf>.BindAsync(
        HttpContext context,
        ParameterInfo parameter
    ) => await JsonBody.ReadAsync(context, TSelf.Read);

    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new AcceptsMetadata(["application/json"], typeof(TSelf)));

    static abstract TSelf Read(JsonFields json);
}
