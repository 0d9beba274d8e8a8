using Microsoft.AspNetCore.HttpOverrides;

namespace Cutpoint.Hosts.Serving;

/// <summary>Serves under a path behind a proxy, whether or not the proxy takes that path off.</summary>
internal static class PathBase
{
    /// <summary>A proxy that is trusted with the scheme may also name the path.</summary>
    public static IServiceCollection AddForwardedPrefix(this IServiceCollection services) =>
        services.PostConfigure<ForwardedHeadersOptions>(forwarded =>
        {
            if (forwarded.ForwardedHeaders != ForwardedHeaders.None)
                forwarded.ForwardedHeaders |= ForwardedHeaders.XForwardedPrefix;
        });

    public static void MountAt(this IApplicationBuilder app, PathString path) =>
        app.Use(
            (context, next) =>
            {
                var request = context.Request;
                var mount = path.HasValue ? path : request.PathBase;
                if (!mount.HasValue)
                    return next(context);

                // Links start with it, and one that starts with two slashes would lead to another site.
                request.PathBase = mount.Value.StartsWith("//", StringComparison.Ordinal) ? PathString.Empty : mount;
                if (path.HasValue && request.Path.StartsWithSegments(path, out var rest))
                    request.Path = rest.HasValue ? rest : "/";
                return next(context);
            }
        );
}
