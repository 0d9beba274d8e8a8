namespace Cutpoint.Platform.Concurrency;

internal static class Workers
{
    /// <summary>A background service that others can also ask.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
