using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Tables;

/// <summary>Writes the layout of a <see cref="RowOrder"/>, by a counting sort.</summary>
internal static class RowOrderBuilder
{
    public static void Write(LayoutWriter layout, NativeList<long> rankOfRow, long valueCount, CancellationToken cancellationToken)
    {
        using var starts = new NativeList<long>(valueCount + 1);
        for (long row = 0; row < rankOfRow.Count; row++)
        {
            Checkpoint.PassAt(row, cancellationToken);
            starts[rankOfRow[row]]++;
        }

        for (long rank = 1; rank <= valueCount; rank++)
        {
            starts[rank] += starts[rank - 1];
        }

        // Each value's entry is now its end. Placing its rows from the last moves that back to its start.
        using var rowsByValue = new NativeList<long>(rankOfRow.Count);
        for (long row = rankOfRow.Count - 1; row >= 0; row--)
        {
            Checkpoint.PassAt(row, cancellationToken);
            rowsByValue[--starts[rankOfRow[row]]] = row;
        }

        EliasFanoSequenceBuilder.Write(layout, starts.Region);
        PackedArrayBuilder.Write(layout, rowsByValue.Region, PackedBits.WidthOf((ulong)rankOfRow.Count));
        PackedArrayBuilder.Write(layout, rankOfRow.Region, PackedArrayBuilder.LeastWidth(rankOfRow.Region));
    }
}
