using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Heavy;

/// <summary>A node of the compacted trie with more keys under it than a threshold, or the root.</summary>
/// <param name="Ranks">The keys under it.</param>
/// <param name="Record">The offset of its record, which describes its children.</param>
/// <param name="ExtentLength">The length of the longest prefix that its keys share.</param>
/// <param name="IsSpelled">Whether the search compared every byte of the extent that the prefix has.</param>
internal readonly record struct HeavyNode(RankRange Ranks, long Record, int ExtentLength, bool IsSpelled = false)
{
    /// <summary>Whether the node's keys start with the prefix that led to it, as far as one can tell without reading any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Proves(ReadOnlySpan<byte> prefix) => prefix.Length <= ExtentLength & IsSpelled;
}

/// <summary>
/// The top of the trie, at about 17 bytes a node. Its first levels are a double array, where a step is one load and
/// one comparison: on real keys, walking them is up to three times faster than hashing. Deeper nodes are in a
/// <see cref="HandleTable"/>, whose fat binary search keeps the worst case logarithmic in the prefix's length.
/// </summary>
internal readonly partial struct HeavyTrie
{
    /// <summary>The most steps of a walk.</summary>
    public const int WalkedLevels = 32;

    /// <summary>A slot's first rank, number of keys and record. They lie apart from the edges, since only the last step needs them.</summary>
    public const int FieldsPerNode = 3;

    private readonly Region _edges;
    private readonly Region _fields;
    private readonly HandleTable _handles;
    private readonly long _edgeCount;
    private readonly long _fieldBytes;
    private readonly long _fieldMask;
    private readonly long _keyCount;
    private readonly int _rootExtentLength;

    public HeavyTrie(LayoutReader reader, long keyCount)
    {
        _keyCount = keyCount;
        _rootExtentLength = (int)reader.ReadCount(HandleTable.MaxLength);
        _edges = reader.ReadArray();
        _edgeCount = _edges.Length / Edge.SizeInBytes;
        _handles = new HandleTable(reader);
        _fieldBytes = reader.ReadCount(sizeof(long) - 1);
        _fieldMask = (1L << (8 * (int)_fieldBytes)) - 1;
        _fields = reader.ReadArray();
        IndexFormatException.ThrowIf(_edgeCount == 0);
        IndexFormatException.ThrowIf(_fields.Length != ((_edgeCount + _handles.SlotCount) * FieldsPerNode * _fieldBytes) + PackedBits.PaddingBytes);
    }

    /// <summary>
    /// For a prefix of a key, the heavy node where it ends or else the deepest one that it passes through. It may stop
    /// at the parent of a node where it ends. Any other string gets a node with a key that shares the most with it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeavyNode FindDeepest(ReadOnlySpan<byte> prefix)
    {
        // Locals stay in registers, where fields would be loaded again in every step.
        (Region edges, long edgeCount) = (_edges, _edgeCount);
        (long slot, long extentLength) = (0, (uint)_rootExtentLength);
        while (extentLength < (uint)prefix.Length)
        {
            long label = Unsafe.Add(ref MemoryMarshal.GetReference(prefix), (nint)extentLength);
            long next = edges.ItemUnchecked<Edge>(slot).Children + label;
            if (next >= edgeCount || edges.ItemUnchecked<Edge>(next).Label != label)
            {
                break;
            }

            long reached = edges.ItemUnchecked<Edge>(next).ExtentLength;
            IndexFormatException.ThrowIf(reached <= extentLength);
            (slot, extentLength) = (next, reached);
        }

        return NodeOf(prefix, slot, (int)extentLength);
    }

    /// <summary>Goes on from where a walk ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HeavyNode NodeOf(ReadOnlySpan<byte> prefix, long slot, int extentLength)
    {
        // The constructor checked that the arrays cover every slot, and a walk compares each of its own with their count.
        EdgeTraits traits = _edges.ItemUnchecked<Edge>(slot).Traits;
        if ((traits & EdgeTraits.Incomplete) != 0)
        {
            (slot, extentLength) = SearchHandles(prefix, slot);
        }

        long first = slot * FieldsPerNode * _fieldBytes;
        long start = _fields.ReadUnchecked<long>(first) & _fieldMask;
        long end = start + (_fields.ReadUnchecked<long>(first + _fieldBytes) & _fieldMask);
        long record = _fields.ReadUnchecked<long>(first + (2 * _fieldBytes)) & _fieldMask;
        IndexFormatException.ThrowIf(end > _keyCount);
        return new HeavyNode(new RankRange(start, end), record, extentLength, Unsafe.BitCast<EdgeTraits, bool>(traits & EdgeTraits.Spelled));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (long Slot, int ExtentLength) SearchHandles(ReadOnlySpan<byte> prefix, long slot)
    {
        // Only the root's extent can be too long for its edge.
        (long hashed, int extentLength) = _handles.FindDeepest(prefix, slot == 0 ? _rootExtentLength : _edges.ItemUnchecked<Edge>(slot).ExtentLength);
        return (hashed < 0 ? slot : _edgeCount + hashed, extentLength);
    }
}
