using Cutpoint.Core;

namespace Cutpoint.Hosting;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>The `Cutpoint` section of the configuration.</summary>
internal sealed class ServiceOptions
{
    /// <summary>Holds the SQLite file when PostgreSQL is not set.</summary>
    public string DataDirectory { get; set; } =
        Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "cutpoint");

    public LogFormat LogFormat { get; set; }

    /// <summary>How many writes may wait in one queue before more are refused.</summary>
    public int WriteQueueLimit { get; set; } = 10_000;

    public static ServiceOptions From(IConfiguration configuration)
    {
        var options = new ServiceOptions();
        try
        {
            configuration.GetSection("Cutpoint").Bind(options);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidInputException("Cutpoint", error.Message, "the values listed in docs/operations.md");
        }

        Require(!string.IsNullOrWhiteSpace(options.DataDirectory), nameof(DataDirectory), "a folder");
        Require(options.WriteQueueLimit >= 1, nameof(WriteQueueLimit), "1 or more");
        return options;
    }

    private static void Require(bool valid, string name, string accepted)
    {
        if (!valid)
            throw new InvalidInputException(name, $"The setting Cutpoint__{name} is not valid.", accepted);
    }
}
