using Cutpoint.Core.Diagnostics;

namespace Cutpoint.Hosts.Commands;

/// <summary>What a command has to say of a file beside its result.</summary>
internal static class Remarks
{
    public static void Print(IEnumerable<string> notes, IEnumerable<Finding> warnings)
    {
        foreach (var note in notes)
            Console.Error.WriteLine(note);
        foreach (var warning in warnings)
            Console.Error.WriteLine($"Warning: {warning.Message} {warning.Advice} ({warning.Code})");
    }
}
