using System.Data;
using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Cutpoint.Platform.Storage;

/// <summary>What a query can call, and EF Core has no translation of.</summary>
internal static class Sql
{
    private const int DigitOfNull = 2;

    /// <summary>0, 1, or 2 for null.</summary>
    public static int Digit(bool? flag) => flag is { } known ? Convert.ToInt32(known) : DigitOfNull;

    public static void AddTo(ModelBuilder model)
    {
        var integer = new IntTypeMapping("integer", DbType.Int32);
        model
            .HasDbFunction(() => Digit(null))
            .HasTranslation(arguments => new SqlFunctionExpression(
                "COALESCE",
                [
                    new SqlUnaryExpression(ExpressionType.Convert, arguments[0], typeof(int), integer),
                    new SqlConstantExpression(DigitOfNull, integer),
                ],
                nullable: false,
                argumentsPropagateNullability: [false, false],
                typeof(int),
                integer
            ));
    }
}
