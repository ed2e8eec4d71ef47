using System.Diagnostics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>Writes the layout of a <see cref="StaticFunction"/>.</summary>
internal static class StaticFunctionBuilder
{
    /// <summary>Writes values that fit the width. Returns false if a hash has two values: then clear the writer and hash again.</summary>
    public static bool TryWrite(LayoutWriter layout, NativeList<ulong> hashes, NativeList<ulong> values, int width, BuildContext context)
    {
        Debug.Assert(hashes.Count == values.Count && width <= 64 && PackedArrayBuilder.LeastWidth(values.Region) <= width);
        using var none = new NativeList<ulong>();
        using var entries = new ShardedEntries(width == 0 ? none : hashes, values, context);
        layout.WriteCount(width);
        return FuseGraphBuilder.TryWrite(layout, entries, () => new Solver(width), context);
    }

    private sealed class Solver(int width) : ShardSolver(arity: 4, width)
    {
        protected override void Fill(FuseShard shard, ReadOnlySpan<Entry> entries, ReadOnlySpan<PeeledEdge> peeled, Span<ulong> cells)
        {
            for (int i = peeled.Length - 1; i >= 0; i--)
            {
                Entry entry = entries[peeled[i].Entry];
                cells[peeled[i].OwnCell] = entry.Value ^ Xor(cells, shard.EdgeOf(entry.Hash));
            }
        }
    }
}
