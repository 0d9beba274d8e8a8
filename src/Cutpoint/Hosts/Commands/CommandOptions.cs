using System.CommandLine;
using Cutpoint.Features.Importing;

namespace Cutpoint.Hosts.Commands;

/// <summary>Gives a command an option for each <see cref="OptionInfo"/> of a record, and reads the record back.</summary>
internal sealed class CommandOptions<T>(Command command)
    where T : class
{
    private readonly List<(OptionInfo OptionInfo, Func<ParseResult, object?> Value)> options =
    [
        .. OptionInfo.AllOf(typeof(T)).Select(info => (info, Add(command, info))),
    ];

    public T Fill(T target, ParseResult parsed)
    {
        foreach (var (info, value) in options)
            info.Property.SetValue(target, value(parsed));
        return target;
    }

    private static Func<ParseResult, object?> Add(Command command, OptionInfo info)
    {
        Func<ParseResult, object?> Typed<TValue>()
        {
            var option = command.Option<TValue>($"--{info.Name}", info.Help);
            return parsed => parsed.GetValue(option);
        }

        return Type.GetTypeCode(Nullable.GetUnderlyingType(info.Property.PropertyType)) switch
        {
            TypeCode.Boolean => Typed<bool?>(),
            TypeCode.Int32 => Typed<int?>(),
            TypeCode.Int64 => Typed<long?>(),
            TypeCode.Double => Typed<double?>(),
            TypeCode.Decimal => Typed<decimal?>(),
            _ => Typed<string>(),
        };
    }
}
