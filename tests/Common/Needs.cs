namespace Cutpoint.Testing;

/// <summary>What a test needs from the machine. Without it the test is skipped, or fails when CI=true.</summary>
internal static class Needs
{
    public static string Repository { get; } = FindRepository();

    public static void That(bool present, string what)
    {
        if (present)
            return;
        if (Environment.GetEnvironmentVariable("CI") == "true")
            Assert.Fail($"This test needs {what}.");
        Assert.Skip($"Needs {what}.");
    }

    /// <summary>
    /// A file of real decisions. Their licences keep them out of the repository, so even CI may lack them.
    /// </summary>
    public static string DataFile(string name)
    {
        var path = DataFileIfAny(name);
        Assert.SkipWhen(path is null, $"Needs {name} in the folder that CUTPOINT_TEST_DATA names.");
        return path;
    }

    public static string DataFileIfAny(string name)
    {
        var folder = Environment.GetEnvironmentVariable("CUTPOINT_TEST_DATA")
            ?? Path.Combine(Repository, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, name));
        return File.Exists(path) ? path : null;
    }

    /// <summary>The first of these that is installed.</summary>
    public static string Program(params string[] names)
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Append("/usr/sbin");
        var path = names
            .SelectMany(_ => folders, (name, folder) => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        That(path is not null, $"{string.Join(" or ", names)} on the PATH");
        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Cutpoint.slnx")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
