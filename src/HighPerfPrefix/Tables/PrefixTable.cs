using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tables;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// A static table of string columns that counts the rows whose values start with given prefixes, in any of the columns.
/// The count is exact if some condition leaves few rows. Otherwise it is estimated from a sample, and comes with a
/// confidence interval.
/// </summary>
/// <remarks>
/// <para>
/// Each column has an index of its distinct values, which turns a prefix into a range of ranks with one key read. The
/// rows of the condition that has the fewest are then tested against the other ranges, with no further read: all of
/// them if they fit the budget, or else a sample. The bad case is a small overlap of large conditions, where the sample
/// has few hits and the interval is wide beside the count.
/// </para>
/// <para>
/// Queries allocate nothing, take no lock and are safe from many threads.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// using var builder = new PrefixTableBuilder(["town", "country"]);
/// builder.AddRow("Bergen", "Norway");
/// builder.AddRow("Bern", "Switzerland");
/// using PrefixTable table = builder.Build();
///
/// RowEstimate rows = table.Count([(0, "Ber"), (1, "Sw")]);
/// Console.WriteLine($"{rows.Count} {rows.IsExact}"); // 1 True
/// </code>
/// </example>
public sealed partial class PrefixTable : StoredStructure
{
    /// <summary>The most rows that a count tests, unless it is given another budget.</summary>
    public const int DefaultBudget = 10_000;

    // Rows go through each column in groups, so that their cache misses overlap.
    private const int GroupRows = 128;

    private readonly PrefixIndex[] _values;
    private readonly RowOrder[] _orders;

    /// <summary>The number of rows.</summary>
    public long RowCount { get; }

    /// <summary>The columns' names. A column's number is its place here, from 0.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// The number of rows that meet every condition. It is exact if the rows of some condition fit the budget, or if
    /// at most one column rules out any row. Otherwise it is an estimate. It reads one key for each condition.
    /// </summary>
    /// <param name="conditions">Column numbers, each with the prefix that its value must start with.</param>
    /// <param name="budget">The most rows to test, at least 1. Four times as many halve the interval.</param>
    /// <param name="seed">The same seed gives the same estimate, on every machine.</param>
    public RowEstimate Count(ReadOnlySpan<(int Column, string Prefix)> conditions, int budget = DefaultBudget, ulong seed = 0) =>
        Count(conditions, budget, seed, CancellationToken.None);

    /// <inheritdoc cref="Count(ReadOnlySpan{ValueTuple{int, string}}, int, ulong)"/>
    public RowEstimate Count(ReadOnlySpan<(int Column, string Prefix)> conditions, int budget, ulong seed, CancellationToken cancellationToken)
    {
        using ReadScope scope = BeginRead();
        Span<RankRange> allowed = AllowAll(stackalloc RankRange[_values.Length]);
        Span<byte> room = stackalloc byte[Utf8Text.StackBytes];
        foreach ((int column, string prefix) in conditions)
        {
            ArgumentNullException.ThrowIfNull(prefix, nameof(conditions));
            using var text = new Utf8Text(prefix, room);
            Narrow(allowed, column, ValuesOf(column).LocateInScope(text.Bytes));
        }

        return CountAllowed(allowed, budget, seed, cancellationToken);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{ValueTuple{int, string}}, int, ulong)" path="/summary"/>
    /// <param name="columns">The column number of each condition.</param>
    /// <param name="prefixes">The prefix of each condition.</param>
    /// <param name="budget">The most rows to test, at least 1. Four times as many halve the interval.</param>
    /// <param name="seed">The same seed gives the same estimate, on every machine.</param>
    public RowEstimate Count(ReadOnlySpan<int> columns, KeyBatch prefixes, int budget = DefaultBudget, ulong seed = 0) =>
        Count(columns, prefixes, budget, seed, CancellationToken.None);

    /// <inheritdoc cref="Count(ReadOnlySpan{int}, KeyBatch, int, ulong)"/>
    public RowEstimate Count(ReadOnlySpan<int> columns, KeyBatch prefixes, int budget, ulong seed, CancellationToken cancellationToken)
    {
        if (columns.Length != prefixes.Count)
        {
            throw new ArgumentException(
                $"There are {columns.Length} columns and {prefixes.Count} prefixes; give one prefix for each column.", nameof(prefixes));
        }

        using ReadScope scope = BeginRead();
        Span<RankRange> allowed = AllowAll(stackalloc RankRange[_values.Length]);
        for (int i = 0; i < columns.Length; i++)
        {
            Narrow(allowed, columns[i], ValuesOf(columns[i]).LocateInScope(prefixes[i]));
        }

        return CountAllowed(allowed, budget, seed, cancellationToken);
    }

    private static void Narrow(Span<RankRange> allowed, int column, RankRange values)
    {
        long start = Math.Max(allowed[column].Start, values.Start);
        allowed[column] = new RankRange(start, Math.Max(start, Math.Min(allowed[column].End, values.End)));
    }

    private PrefixIndex ValuesOf(int column) => (uint)column < (uint)_values.Length
        ? _values[column]
        : throw new ArgumentOutOfRangeException(nameof(column), $"The table has no column {column}; its columns are numbered 0 to {_values.Length - 1}.");

    private Span<RankRange> AllowAll(Span<RankRange> allowed)
    {
        for (int column = 0; column < allowed.Length; column++)
        {
            allowed[column] = new RankRange(0, _values[column].KeyCount);
        }

        return allowed;
    }

    /// <summary>Counts the rows whose value in each column has a rank that is allowed there.</summary>
    private RowEstimate CountAllowed(ReadOnlySpan<RankRange> allowed, int budget, ulong seed, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(budget, 1);
        Span<Filter> filters = stackalloc Filter[allowed.Length];
        int count = 0;
        for (int column = 0; column < allowed.Length; column++)
        {
            if (allowed[column].Count < _values[column].KeyCount)
            {
                // Fewest rows first: that filter supplies the rows, and the next ones drop the most.
                var filter = new Filter(column, allowed[column], _orders[column].PositionsOf(allowed[column]));
                int place = count++;
                for (; place > 0 && filters[place - 1].Positions.Count > filter.Positions.Count; place--)
                {
                    filters[place] = filters[place - 1];
                }

                filters[place] = filter;
            }
        }

        long most = count == 0 ? RowCount : filters[0].Positions.Count;
        return count <= 1 || most == 0 ? RowEstimate.Exactly(most) : TestRows(filters[0], filters[1..count], budget, seed, cancellationToken);
    }

    private RowEstimate TestRows(Filter narrowest, ReadOnlySpan<Filter> others, int budget, ulong seed, CancellationToken cancellationToken)
    {
        var strata = new Strata(narrowest.Positions.Count, budget);
        var random = new RandomStream(seed);
        Span<long> group = stackalloc long[GroupRows];
        int hits = 0, drawn = 0;
        for (long start = narrowest.Positions.Start, end = narrowest.Positions.End; start < end;)
        {
            Checkpoint.Pass(cancellationToken);
            int size = 0;
            for (; size < group.Length && start < end; start += strata.Width)
            {
                group[size] = strata.Width == 1 ? start : start + random.Below(strata.Width);
                size += group[size] < end ? 1 : 0;
            }

            Span<long> rows = group[..size];
            _orders[narrowest.Column].ToRows(rows);
            foreach (Filter other in others)
            {
                rows = _orders[other.Column].Keep(rows, other.Values);
            }

            (hits, drawn) = (hits + rows.Length, drawn + size);
        }

        return strata.Estimate(hits, drawn);
    }

    /// <summary>The ranks that a column allows, and where their rows lie in its value order.</summary>
    private readonly record struct Filter(int Column, RankRange Values, RankRange Positions);
}
