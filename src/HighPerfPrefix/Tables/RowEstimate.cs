namespace HighPerfPrefix;

/// <summary>How many rows of a <see cref="PrefixTable"/> meet some conditions.</summary>
/// <param name="Count">The number of rows, or an estimate of it.</param>
/// <param name="Low">The lower end of an interval that holds the true number for at least 95% of seeds, whatever the rows.</param>
/// <param name="High">The upper end of that interval. Both ends are included.</param>
/// <param name="IsExact">Whether the rows were counted and not sampled. The three numbers are then equal.</param>
/// <example>
/// <code>
/// using var builder = new PrefixTableBuilder(["town", "country"]);
/// builder.AddRow("Bergen", "Norway");
/// builder.AddRow("Oslo", "Norway");
/// using PrefixTable table = builder.Build();
///
/// RowEstimate rows = table.Count([(1, "Nor")]);
/// Console.WriteLine(rows.IsExact ? $"{rows.Count} rows" : $"{rows.Low} to {rows.High} rows"); // 2 rows
/// </code>
/// </example>
public readonly record struct RowEstimate(long Count, long Low, long High, bool IsExact)
{
    internal static RowEstimate Exactly(long count) => new(count, count, count, IsExact: true);
}
