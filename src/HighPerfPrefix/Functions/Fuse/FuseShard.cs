using HighPerfPrefix.Bits;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Fuse;

/// <summary>
/// One shard of a <see cref="FuseGraph"/>, as it is stored: a run of equal segments of cells. An edge has a cell in each
/// of three or four consecutive segments.
/// </summary>
/// <param name="Multiplier">Odd. It turns a mixed hash into a signature, and each attempt at the shard draws another.</param>
/// <param name="FirstCell">Where the shard starts, at a multiple of <see cref="FuseEdge.MaxRunCells"/>.</param>
/// <param name="StartCells">The cells in which an edge can start: a whole number of segments.</param>
/// <param name="SegmentCells">A power of two, with at most <see cref="MaxSegmentBits"/> zeros.</param>
internal readonly record struct FuseShard(ulong Multiplier, long FirstCell, uint StartCells, uint SegmentCells)
{
    public const int MaxSegmentBits = 18;

    public long CellCount(int arity) => StartCells + ((arity - 1L) * SegmentCells);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FuseEdge EdgeOf(ulong signature)
    {
        long start = (long)WideMath.MultiplyHigh(signature, StartCells), segment = SegmentCells;
        long offsets = (long)((signature ^ (signature >> 32)) * SplitMix.Golden);
        return new FuseEdge(
            FirstCell + start,
            FirstCell + ((start + segment) ^ ((offsets >> (64 - MaxSegmentBits)) & (segment - 1))),
            FirstCell + ((start + (2 * segment)) ^ ((offsets >> (64 - (2 * MaxSegmentBits))) & (segment - 1))),
            FirstCell + ((start + (3 * segment)) ^ ((offsets >> (64 - (3 * MaxSegmentBits))) & (segment - 1))));
    }
}
