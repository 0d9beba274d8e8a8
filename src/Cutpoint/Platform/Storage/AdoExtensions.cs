using System.Data.Common;

namespace Cutpoint.Platform.Storage;

internal static class AdoExtensions
{
    /// <summary>A command whose values are named @p0, @p1 and so on.</summary>
    public static DbCommand Command(this DbConnection connection, string sql, params object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{index}";
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
