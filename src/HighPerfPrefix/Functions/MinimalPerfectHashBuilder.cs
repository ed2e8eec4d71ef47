using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Memory;
using static HighPerfPrefix.MinimalPerfectHash;

namespace HighPerfPrefix.Functions;

/// <summary>Writes the layout of a <see cref="MinimalPerfectHash"/>.</summary>
internal static class MinimalPerfectHashBuilder
{
    /// <summary>Returns false if two hashes are equal: then clear the writer and hash again.</summary>
    public static bool TryWrite(LayoutWriter layout, NativeList<ulong> hashes, BuildContext context)
    {
        using var entries = new ShardedEntries(hashes, values: null, context);
        using var cells = new NativeList<byte>();
        layout.WriteCount(hashes.Count);
        if (!FuseGraphBuilder.TryWrite(layout, entries, () => new Solver(), cells, context))
        {
            return false;
        }

        WriteLines(layout, cells);
        return true;
    }

    private static void WriteLines(LayoutWriter layout, NativeList<byte> cells)
    {
        const int CellBytesPerLine = CellsPerLine * CellBits / 8;
        long lineCount = ((cells.Count - PackedBits.PaddingBytes) / CellBytesPerLine) + 1;
        cells.Resize((lineCount * CellBytesPerLine) + PackedBits.PaddingBytes);
        using var lines = new NativeList<ulong>();
        ulong owned = 0;
        for (long line = 0; line < lineCount; line++)
        {
            ulong ownedBefore = owned;
            for (int word = 0; word < WordsPerLine; word++)
            {
                bool isLast = word == WordsPerLine - 1;
                ulong bits = cells.Region.Read<ulong>((line * CellBytesPerLine) + (word * sizeof(ulong))) & WordBits.LowMask(isLast ? RankShift : 64);
                owned += (ulong)BitOperations.PopCount(OwnedCells(bits));
                lines.Add(isLast ? bits | (ownedBefore << RankShift) : bits);
            }
        }

        layout.WriteArray(lines.Region);
    }

    private sealed class Solver() : ShardSolver(arity: 3, CellBits)
    {
        protected override void Fill(FuseShard shard, ReadOnlySpan<Entry> entries, ReadOnlySpan<PeeledEdge> peeled, Span<ulong> cells)
        {
            for (int i = peeled.Length - 1; i >= 0; i--)
            {
                FuseEdge edge = shard.EdgeOf(entries[peeled[i].Entry].Hash);
                int own = peeled[i].OwnCell;
                ulong choice = (ulong)-(Branchless.Mask(own > edge.First) + Branchless.Mask(own > edge.Second));
                ulong others = cells[(int)edge.First] + cells[(int)edge.Second] + cells[(int)edge.Third];

                // From 1 to 3, since 0 marks a cell that no key owns.
                cells[own] = ((choice + 8 - others) % 3) + 1;
            }
        }
    }
}
