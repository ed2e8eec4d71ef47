using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Engines.Compact;

/// <summary>One heavy child of a node, or a block: a run of light children with at most 64 keys in all.</summary>
/// <param name="Ranks">Its keys.</param>
/// <param name="Codes">The offset of a block's codes among the records.</param>
internal readonly record struct Segment(RankRange Ranks, long Codes)
{
    /// <summary>Whether it has codes to search: a block of one key has none.</summary>
    public bool HasCodes => (ulong)(Ranks.Count - 2) <= Block.MaxKeys - 2;
}

/// <summary>
/// The directory of a <see cref="NodeRecord"/> in fewer bits: two bytes of header and, for every segment but the first,
/// its first byte and then a bit-packed entry of its first rank and its offset. A typical one takes 8 bytes.
/// </summary>
internal static class PackedDirectory
{
    public const int HeaderBits = 16;

    private const int OffsetWidthShift = 9;

    public static ulong Header(int separatorCount, int offsetWidth) => (uint)(separatorCount | (offsetWidth << OffsetWidthShift));

    /// <summary>The segment that holds the keys with this byte after the extent, if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Segment SegmentOf(in Region records, RankRange ranks, long record, byte next)
    {
        int header = records.Read<ushort>(record);
        int separatorCount = header & ((1 << OffsetWidthShift) - 1);
        int rankWidth = PackedBits.WidthOf((ulong)ranks.Count);
        int entryWidth = rankWidth + (header >> OffsetWidthShift);
        long separators = record + (HeaderBits / 8);
        long entries = (separators + separatorCount) * 8;
        long blocks = (entries + (uint)(separatorCount * entryWidth) + 7) >> 3;

        // This covers the unchecked reads below, which start at or before the blocks.
        IndexFormatException.ThrowIf(blocks > records.Length - RecordStore.PaddingBytes);
        int segment = SortedBytes.CountAtMost(in records.AtUnchecked(separators), separatorCount, next);
        long hasEntry = Branchless.Mask(segment > 0);
        long nextEntry = entries + (uint)(segment * entryWidth);
        long entry = (long)PackedBits.ReadUnchecked(records, nextEntry - (entryWidth & hasEntry), entryWidth) & hasEntry;
        long start = (long)WideMath.LowBits((ulong)entry, rankWidth);
        long end = Branchless.Select(Branchless.Mask(segment < separatorCount), (long)PackedBits.ReadUnchecked(records, nextEntry, rankWidth), ranks.Count);
        IndexFormatException.ThrowIf((ulong)start > (ulong)end);
        IndexFormatException.ThrowIf((ulong)end > (ulong)ranks.Count);
        return new Segment(new RankRange(ranks.Start + start, ranks.Start + end), blocks + (uint)(entry >> rankWidth));
    }
}
