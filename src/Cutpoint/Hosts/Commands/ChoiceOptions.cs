using System.CommandLine;
using Cutpoint.Features.History;

namespace Cutpoint.Hosts.Commands;

/// <summary>Gives a command an option for each <see cref="Choice"/> of a record, and reads the record back.</summary>
internal sealed class ChoiceOptions<T>(Command command)
    where T : class
{
    private readonly List<(Choice Choice, Func<ParseResult, object?> Value)> options =
    [
        .. Choice.AllOf(typeof(T)).Select(choice => (choice, Add(command, choice))),
    ];

    public T Fill(T choices, ParseResult parsed)
    {
        foreach (var (choice, value) in options)
            choice.Property.SetValue(choices, value(parsed));
        return choices;
    }

    private static Func<ParseResult, object?> Add(Command command, Choice choice)
    {
        Func<ParseResult, object?> Typed<TValue>()
        {
            var option = command.Option<TValue>($"--{choice.Name}", choice.Help);
            return parsed => parsed.GetValue(option);
        }

        return Type.GetTypeCode(Nullable.GetUnderlyingType(choice.Property.PropertyType)) switch
        {
            TypeCode.Boolean => Typed<bool?>(),
            TypeCode.Int32 => Typed<int?>(),
            _ => Typed<string>(),
        };
    }
}
