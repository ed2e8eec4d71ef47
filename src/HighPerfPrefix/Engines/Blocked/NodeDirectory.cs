using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// A heavy node's children, cut into segments. A segment is one heavy child, or a block: a run of light children
/// with at most 64 keys in all. The layout is a header word, the first byte of every segment but the first, and then
/// bit-packed: the segments' bounds, counted from the node's first rank; and if its blocks have escapes, the number of
/// them before each segment, and their codes. A typical one takes 15 bytes.
/// </summary>
internal readonly struct NodeDirectory
{
    /// <summary>The bytes that must follow the last directory.</summary>
    public const int PaddingBytes = Kernel.OverreadBytes;

    private const int FirstRankBits = 40;
    private const int SeparatorsShift = FirstRankBits;
    private const int RankWidthShift = SeparatorsShift + 9;
    private const int EscapeWidthShift = RankWidthShift + 6;

    private readonly Region _bytes;
    private readonly ulong _header;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeDirectory(in Region directories, long offset)
    {
        _header = directories.Read<ulong>(offset);
        _bytes = directories.SliceUnchecked(offset + sizeof(ulong));
        IndexFormatException.ThrowIf(SeparatorCount + (((SeparatorCount + 2) * RankWidth) >> 3) + PaddingBytes > _bytes.Length);
    }

    /// <summary>All keys under the node.</summary>
    public RankRange Ranks => new(FirstRank, Bound(SeparatorCount + 1));

    private long FirstRank => (long)(_header & ((1UL << FirstRankBits) - 1));

    private int SeparatorCount => (int)(_header >> SeparatorsShift) & 0x1FF;

    private int RankWidth => (int)(_header >> RankWidthShift) & 0x3F;

    private int EscapeWidth => (int)(_header >> EscapeWidthShift) & 0x3F;

    public static ulong Header(long firstRank, int separatorCount, int rankWidth, int escapeWidth) =>
        (ulong)firstRank | ((ulong)separatorCount << SeparatorsShift) | ((ulong)rankWidth << RankWidthShift) | ((ulong)escapeWidth << EscapeWidthShift);

    /// <summary>The segment that holds the keys with this byte after the extent, if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SegmentOf(byte next) => Kernel.CountAtMost(in _bytes.AtUnchecked(0), SeparatorCount, next);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankRange RanksOf(int segment) => new(Bound(segment), Bound(segment + 1));

    /// <summary>Decodes a segment's escapes, leaving out its first <paramref name="skipped"/>.</summary>
    public void ReadEscapes(int segment, int skipped, Span<uint> codes)
    {
        long counts = FieldOffset(SeparatorCount + 2);
        long first = (long)PackedBits.Read(_bytes, counts + (segment * RankWidth), RankWidth) + skipped;
        long offset = counts + ((SeparatorCount + 1) * RankWidth) + (first * EscapeWidth);
        for (int i = 0; i < codes.Length; i++, offset += EscapeWidth)
        {
            codes[i] = BranchCode.MaxShort + (uint)PackedBits.Read(_bytes, offset, EscapeWidth);
        }
    }

    // The constructor checked that the separators and all bounds lie inside the section, with padding after them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Bound(int index) => FirstRank + (long)PackedBits.ReadUnchecked(_bytes, FieldOffset(index), RankWidth);

    private long FieldOffset(int index) => (uint)((SeparatorCount * 8) + (index * RankWidth));
}
