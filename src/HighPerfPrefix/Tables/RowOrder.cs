using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Tables;

/// <summary>
/// Ties one column's values to the table's rows, both ways: the rows sorted by value, where each value's rows start
/// among them, and each row's value as a rank. That is log(rows) + log(values) bits per row, and a few per value.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class RowOrder
{
    private readonly EliasFanoSequence _starts;
    private readonly PackedArray _rowsByValue;
    private readonly PackedArray _rankOfRow;

    public RowOrder(LayoutReader layout, long rowCount, long valueCount)
    {
        _starts = new EliasFanoSequence(layout);
        _rowsByValue = new PackedArray(layout);
        _rankOfRow = new PackedArray(layout);
        IndexFormatException.ThrowIf(_starts.Count != valueCount + 1 || _rowsByValue.Count != rowCount || _rankOfRow.Count != rowCount);

        // Rows then take room in the file, which bounds the time of any count.
        IndexFormatException.ThrowIf(_rowsByValue.Width != PackedBits.WidthOf((ulong)rowCount));
    }

    /// <summary>Where the rows with some values lie in value order.</summary>
    public RankRange PositionsOf(RankRange values)
    {
        (ulong start, ulong end) = (_starts.ValueAt(values.Start), _starts.ValueAt(values.End));
        IndexFormatException.ThrowIf(start > end || end > (ulong)_rowsByValue.Count);
        return new RankRange((long)start, (long)end);
    }

    /// <summary>Replaces positions in value order with their rows.</summary>
    public void ToRows(Span<long> positions)
    {
        _rowsByValue.Prefetch(positions);
        foreach (ref long position in positions)
        {
            position = (long)_rowsByValue.ValueAt(position);
        }
    }

    /// <summary>Moves the rows that have one of some values to the front, and returns them.</summary>
    public Span<long> Keep(Span<long> rows, RankRange values)
    {
        _rankOfRow.Prefetch(rows);
        int kept = 0;
        foreach (long row in rows)
        {
            rows[kept] = row;
            kept += _rankOfRow.ValueAt(row) - (ulong)values.Start < (ulong)values.Count ? 1 : 0;
        }

        return rows[..kept];
    }
}
