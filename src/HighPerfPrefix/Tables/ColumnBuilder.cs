using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tables;

/// <summary>One column's values in row order, spooled until its turn comes, so that one column at a time is sorted.</summary>
internal sealed class ColumnBuilder(BuildContext context) : IDisposable
{
    private readonly Spool<byte> _bytes = new(context.ScratchFolder);
    private readonly Spool<long> _ends = new(context.ScratchFolder);

    public void Add(ReadOnlySpan<byte> value)
    {
        _bytes.AddRange(value);
        _ends.Add(_bytes.Count);
    }

    /// <summary>Appends the index of the distinct values to the file's open section, and their <see cref="RowOrder"/> to a layout.</summary>
    public void Write(IndexFileWriter file, LayoutWriter orders, BuildOptions options)
    {
        _bytes.Finish();
        _ends.Finish();
        using var rankOfRow = new NativeList<long>(_ends.Count);
        long valueCount;
        using (PrefixIndex values = BuildIndex(options, rankOfRow.Count))
        {
            // A key comes first among those that start with it, so no key need be read.
            context.ForRanges(rankOfRow.Count, BuildContext.KeysPerReport, (first, end) =>
            {
                Checkpoint.Pass(context.CancellationToken);
                for (long row = first; row < end; row++)
                {
                    rankOfRow[row] = values.LocateWeak(ValueOf(row)).Start;
                }
            });
            file.AppendArray(values.File.Content);
            valueCount = values.KeyCount;
        }

        Dispose();
        RowOrderBuilder.Write(orders, rankOfRow, valueCount, context.CancellationToken);
    }

    public void Dispose()
    {
        _bytes.Dispose();
        _ends.Dispose();
    }

    private PrefixIndex BuildIndex(BuildOptions options, long rowCount)
    {
        using var builder = new PrefixIndexBuilder(
            options with { TemporaryDirectory = context.ScratchFolder ?? options.TemporaryDirectory }, context.CancellationToken);
        for (long row = 0; row < rowCount; row++)
        {
            Checkpoint.PassAt(row, context.CancellationToken);
            builder.Add(ValueOf(row));
        }

        return builder.Build();
    }

    private ReadOnlySpan<byte> ValueOf(long row)
    {
        long start = row == 0 ? 0 : _ends[row - 1];
        return _bytes.Region.Bytes(start, _ends[row] - start);
    }
}
