using System.CommandLine;

namespace Cutpoint.Hosts.Commands;

internal static class CommandExtensions
{
    public static Option<T> Option<T>(this Command command, string name, string description)
    {
        var option = new Option<T>(name) { Description = description };
        command.Options.Add(option);
        return option;
    }

    public static Option<T> Option<T>(this Command command, string name, string description, T fallback)
    {
        var option = command.Option<T>(name, description);
        option.DefaultValueFactory = _ => fallback;
        return option;
    }
}
