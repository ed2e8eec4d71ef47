using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>
/// Range location in two look-ups. A few nodes are anchors, whose first ranks are stored in full. Every node has one at
/// or a little above it, and stores its <see cref="NodePlace"/> from there, which also says where to cut its name to
/// get the anchor's.
/// </summary>
/// <remarks>It is the idea of monotone hashing by common prefixes, with subtrees for buckets and both ends of a node in one entry.</remarks>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class AnchoredRanges(LayoutReader layout, int symbolShift) : NodeRanges
{
    private readonly long _keyCount = layout.ReadCount(BitVector.MaxLength);
    private readonly CompressedFunction _places = new(layout);
    private readonly StaticFunction _anchors = new(layout);

    public override long KeyCount => _keyCount;

    public override RankRange Find(in HashedString text, long nameBits)
    {
        var place = NodePlace.Unpack(_places.ValueOf(text.HashOfPrefix(nameBits)));
        return RangeAt(_anchors.ValueOf(text.HashOfPrefix(AnchorBits(nameBits, place))), place);
    }

    public override void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> names, scoped Span<RankRange> ranges)
    {
        Span<ulong> hashes = (stackalloc ulong[HashedBatch.MaxCount])[..names.Length];
        Span<ulong> places = stackalloc ulong[HashedBatch.MaxCount], anchors = stackalloc ulong[HashedBatch.MaxCount];
        texts.HashesOf(names, hashes);
        _places.ValuesOf(hashes, places);
        for (int i = 0; i < names.Length; i++)
        {
            hashes[i] = texts.HashOfPrefix(names[i], AnchorBits(names[i].Length, NodePlace.Unpack(places[i])));
        }

        _anchors.ValuesOf(hashes, anchors);
        for (int i = 0; i < names.Length; i++)
        {
            ranges[i] = RangeAt(anchors[i], NodePlace.Unpack(places[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long AnchorBits(long nameBits, NodePlace place) => nameBits - (long)Math.Min((ulong)place.Depth << symbolShift, (ulong)nameBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange RangeAt(ulong anchor, NodePlace place)
    {
        long start = (long)Math.Min(anchor + (ulong)place.Offset, (ulong)_keyCount);
        return new RankRange(start, start + (long)Math.Min((ulong)place.Count, (ulong)(_keyCount - start)));
    }
}
