using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions.Fuse;

/// <summary>Solves the shards of a <see cref="FuseGraph"/> in parallel, and joins them.</summary>
internal static class FuseGraphBuilder
{
    /// <summary>
    /// Writes the graph and fills <paramref name="cells"/>, packed and padded, for the caller to store.
    /// Returns false if a hash has two values, or if a shard does not peel at any attempt.
    /// </summary>
    public static bool TryWrite(LayoutWriter layout, ShardedEntries entries, Func<ShardSolver> newSolver, NativeList<byte> cells, BuildContext context)
    {
        using var shards = new NativeList<FuseShard>(entries.ShardCount);
        NativeList<byte>[] packed = [.. Enumerable.Range(0, entries.ShardCount).Select(_ => new NativeList<byte>())];
        try
        {
            if (!entries.All(newSolver, (solver, shard) => solver.TrySolve(entries[shard], packed[shard], out shards[shard]), context))
            {
                return false;
            }

            using ShardSolver kind = newSolver();
            long firstCell = 0;
            for (int shard = 0; shard < packed.Length; shard++)
            {
                cells.Resize(PackedBits.BytesFor(firstCell, kind.CellWidth));
                cells.AddRange(packed[shard].AsSpan());
                packed[shard].Dispose();
                shards[shard] = shards[shard] with { FirstCell = firstCell };
                firstCell = (firstCell + shards[shard].CellCount(kind.Arity) + FuseEdge.MaxRunCells - 1) & -FuseEdge.MaxRunCells;
            }

            cells.Resize(cells.Count + PackedBits.PaddingBytes);
            layout.WriteArray(shards.Region);
            return true;
        }
        finally
        {
            Array.ForEach(packed, list => list.Dispose());
        }
    }

    /// <summary>Writes the graph and then its cells as they are.</summary>
    public static bool TryWrite(LayoutWriter layout, ShardedEntries entries, Func<ShardSolver> newSolver, BuildContext context)
    {
        using var cells = new NativeList<byte>();
        bool solved = TryWrite(layout, entries, newSolver, cells, context);
        if (solved)
        {
            layout.WriteArray(cells.Region);
        }

        return solved;
    }
}
