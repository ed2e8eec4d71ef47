using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Engines.Grammar;

/// <summary>Where a segment leads: the offset of a node, or of a block.</summary>
internal readonly record struct Target(long Bits)
{
    public bool IsNode => (Bits & 1) != 0;

    public long Offset => Bits >>> 1;

    public static Target Node(long offset) => new((offset << 1) | 1);

    public static Target Block(long offset) => new(offset << 1);
}

/// <summary>
/// The places of one node's fields. Its children are cut into <em>segments</em>: a heavy child alone, or a run of light
/// ones that share a block. The record is a header of two bytes, each segment's first byte, the ranks where the
/// segments start and end, their targets, and the node's label.
/// </summary>
internal readonly record struct Node(long Firsts, int SegmentCount, int RankShift, long Targets, long Label, long LabelLength)
{
    public const int HeaderBytes = 2;
    public const int RankShiftMask = 3;
    public const int LabelLengthShift = 2;

    /// <summary>In the header, it says that the label's length follows the targets, in four bytes.</summary>
    public const int LongLabel = 63;

    public long Offset => Firsts - HeaderBytes;

    public long Ranks => Firsts + (uint)SegmentCount;
}

/// <summary>
/// The top of the trie. Ranks count from a node's own first key, so equal subtrees have equal records and are stored once.
/// A node lies wholly before each node that leads to it. So no path meets a byte twice, even in a forged file.
/// </summary>
internal readonly struct NodeStore
{
    /// <summary>A vector can be loaded from any place in the records.</summary>
    public const int PaddingBytes = Window.SizeInBytes;

    public const int MaxTargetBytes = 7;

    private readonly Region _records;
    private readonly long _targetBytes;
    private readonly long _targetMask;

    public NodeStore(LayoutReader reader)
    {
        Root = reader.ReadCount();
        _targetBytes = reader.ReadCount(MaxTargetBytes);
        _targetMask = (1L << (8 * (int)_targetBytes)) - 1;
        _records = reader.ReadArray();
        End = _records.Length - PaddingBytes;
    }

    public long Root { get; }

    /// <summary>The limit of the root.</summary>
    public long End { get; }

    /// <summary>Reads a node that must end by the limit. That keeps every other read of it in bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Node Read(long offset, long limit)
    {
        Node node = Peek(offset, limit);
        if (node.LabelLength == Node.LongLabel)
        {
            node = node with { Label = node.Label + sizeof(uint), LabelLength = _records.ReadUnchecked<uint>(node.Label) };
            IndexFormatException.ThrowIf(node.LabelLength > Math.Min(limit - node.Label, KeyLimit.MaxBytes));
        }

        return node;
    }

    /// <summary>The same, but it leaves a <see cref="Node.LongLabel"/> as the header has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Node Peek(long offset, long limit)
    {
        IndexFormatException.ThrowIf(offset >= limit);
        long firsts = offset + Node.HeaderBytes, segments = _records.AtUnchecked(offset) + 1L, shape = _records.AtUnchecked(offset + 1);
        int rankShift = (int)shape & Node.RankShiftMask;
        long targets = firsts + segments + ((segments + 1) << rankShift);
        var node = new Node(firsts, (int)segments, rankShift, targets, targets + (segments * _targetBytes), shape >> Node.LabelLengthShift);
        IndexFormatException.ThrowIf(node.Label + node.LabelLength > limit);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long offset) => _records.PrefetchPair(offset);

    /// <summary>The bytes of the node's extent after the one that leads to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PaddedText LabelOf(in Node node) => new(MemoryMarshal.CreateReadOnlySpan(in _records.AtUnchecked(node.Label), (int)node.LabelLength));

    /// <summary>A short label is copied as a whole window, which spares a branch on its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AppendLabel(in Node node, ref Scratch<byte> key)
    {
        if (node.LabelLength > Window.SizeInBytes)
        {
            key.Append(LabelOf(node).Bytes);
            return;
        }

        Unsafe.WriteUnaligned(ref key.Reserve(Window.SizeInBytes)[0], _records.ReadUnchecked<Window>(node.Label));
        key.Length += (int)node.LabelLength;
    }

    /// <summary>The last segment whose first byte is not above this one, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SegmentOf(in Node node, byte next) => (uint)SortedBytes.CountAtMost(in _records.AtUnchecked(node.Firsts), node.SegmentCount, next) - 1L;

    /// <summary>The last segment that starts at or before a rank within the node, or the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SegmentOfRank(in Node node, long rank)
    {
        ref readonly byte starts = ref _records.AtUnchecked(node.Ranks + (1L << node.RankShift));
        return node.RankShift switch
        {
            0 => CountAtMost(in starts, node.SegmentCount - 1, (byte)rank),
            1 => CountAtMost(in starts, node.SegmentCount - 1, (ushort)rank),
            2 => CountAtMost(in starts, node.SegmentCount - 1, (uint)rank),
            _ => CountAtMost(in starts, node.SegmentCount - 1, (ulong)rank),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte FirstByteOf(in Node node, long segment) => _records.AtUnchecked(node.Firsts + segment);

    /// <summary>
    /// The node's keys before a segment. Those before the first are 1 if the extent is a key and else 0, and the
    /// segment after the last stands for the node's end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long StartOf(in Node node, long segment) =>
        (long)WideMath.LowBits(_records.ReadUnchecked<ulong>(node.Ranks + (segment << node.RankShift)), 8 << node.RankShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Target TargetOf(in Node node, long segment) => new(_records.ReadUnchecked<long>(node.Targets + (segment * _targetBytes)) & _targetMask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long CountAtMost<T>(ref readonly byte items, int count, T bound)
    {
        ref T next = ref Unsafe.As<byte, T>(ref Unsafe.AsRef(in items));
        for (int found = 0; ; count -= Vector256<T>.Count, next = ref Unsafe.Add(ref next, Vector256<T>.Count))
        {
            ulong atMost = Vector256.LessThanOrEqual(Vector256.LoadUnsafe(ref next), Vector256.Create(bound)).ExtractMostSignificantBits();
            found += BitOperations.PopCount(WideMath.LowBits(atMost, count));
            if (count <= Vector256<T>.Count)
            {
                return found;
            }
        }
    }
}
