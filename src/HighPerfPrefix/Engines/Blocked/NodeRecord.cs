using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// A heavy node's directory of segments, followed by its blocks, so that one cache miss usually brings both. A segment
/// is one heavy child, or a block: a run of light children with at most 64 keys in all. The directory is three bytes of
/// header, the first byte of every segment but the first, and for every segment an entry: its first rank within the
/// node, and the offset of its codes. Whole bytes take half a bit per key more than bit fields, and a third of the instructions.
/// </summary>
internal readonly struct NodeRecord
{
    /// <summary>The number of separators, the bytes of an entry, and the bits of an entry's rank.</summary>
    public const int HeaderBytes = 3;

    private readonly long _separators;
    private readonly long _separatorCount;
    private readonly long _entryBytes;
    private readonly int _rankBits;
    private readonly long _blocks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeRecord(in Region records, long offset)
    {
        // A trie gives no negative offset. The second check covers every read of the directory.
        IndexFormatException.ThrowIf(offset > records.Length - RecordStore.PaddingBytes);
        _separatorCount = records.ReadUnchecked<byte>(offset);
        _entryBytes = records.ReadUnchecked<byte>(offset + 1) & (sizeof(ulong) - 1);
        _rankBits = records.ReadUnchecked<byte>(offset + 2);
        _separators = offset + HeaderBytes;
        _blocks = _separators + _separatorCount + ((_separatorCount + 1) * _entryBytes);
        IndexFormatException.ThrowIf(_blocks > records.Length - RecordStore.PaddingBytes);
    }

    /// <summary>The number of the segment that holds the keys with this byte after the extent, if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SegmentOf(in Region records, byte next) => (uint)SortedBytes.CountAtMost(in records.AtUnchecked(_separators), (int)_separatorCount, next);

    /// <summary>A segment's first rank within the node, and the offset of its codes. Those of a heavy child are a block of one key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long Start, long Codes) EntryOf(in Region records, long segment)
    {
        ulong entry = WideMath.LowBits(records.ReadUnchecked<ulong>(_separators + _separatorCount + (segment * _entryBytes)), 8 * (int)_entryBytes);
        return ((long)WideMath.LowBits(entry, _rankBits), _blocks + (long)(entry >> _rankBits));
    }

    /// <summary>One past a segment's last rank within the node.</summary>
    public long EndOf(in Region records, long segment, long keyCount) => segment < _separatorCount ? EntryOf(records, segment + 1).Start : keyCount;
}
