using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// The default engine. A <see cref="HeavyTrie"/> finds the deepest heavy node, that node's directory picks a
/// segment, and one vector search narrows a block of up to 64 keys. It takes a byte per key for the blocks and, on
/// typical sets, 2 to 4 bits per key for the rest. Chains (a, aa, aaa, ...) make most nodes heavy, at 22 bytes each.
/// </summary>
internal sealed partial class BlockedEngine : Engine
{
    private readonly HeavyTrie _top;
    private readonly Region _records;

    public BlockedEngine(IndexFile file)
        : base(file.Header.KeyCount)
    {
        _records = new LayoutReader(file[SectionType.BlockedRecords]).ReadArray();
        _top = new HeavyTrie(new LayoutReader(file[SectionType.HeavyTrie]), KeyCount);
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => Narrow(prefix, _top.FindDeepest(prefix), keys: null);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) => Narrow(prefix, _top.FindDeepest(prefix), keys);

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys)
    {
        HeavyNode node = _top.FindDeepest(prefix);
        return node.Proves(prefix) ? node.Ranks : keys.Confirm(prefix, Narrow(prefix, node, keys));
    }

    /// <summary>
    /// The weak search ends at a key that shares the longest prefix with the text. What the two share is a true
    /// prefix, so searching for it is exact, and the text lies right before or right after the keys found.
    /// </summary>
    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys)
    {
        if (weak.IsEmpty)
        {
            return PlaceByBinarySearch(text, keys);
        }

        Parting parting = keys.Compare(weak.Start, text);
        if (parting.KeyStartsWithText)
        {
            return new Placement(weak.Start, IsKey: parting.AreEqual);
        }

        // If a false fingerprint match led to the key, another shares more, and this search leaves the key out.
        RankRange neighbours = LocateThroughParting(text, parting);
        if (!neighbours.Contains(weak.Start))
        {
            return PlaceByBinarySearch(text, keys);
        }

        return new Placement(parting.TextIsBefore ? neighbours.Start : neighbours.End, IsKey: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange Narrow(ReadOnlySpan<byte> prefix, HeavyNode node, KeyStore? keys)
    {
        if ((uint)prefix.Length <= (uint)node.ExtentLength)
        {
            return node.Ranks;
        }

        _records.PrefetchPair(node.Record + 64);
        keys?.Anticipate(node.Ranks);
        return LocateBelow(node.Ranks, node.Record, prefix[node.ExtentLength..]);
    }

    // On its own, so that neither this nor the walk runs out of registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private RankRange LocateBelow(RankRange ranks, long record, ReadOnlySpan<byte> rest)
    {
        Segment segment = NodeRecord.SegmentOf(_records, ranks, record, rest[0]);
        return segment.HasCodes ? Block.Narrow(_records, segment, rest, BranchCode.DecidedBy(rest)) : segment.Ranks;
    }

    /// <summary>Follows the text up to and including the position where it parts from the key.</summary>
    private RankRange LocateThroughParting(ReadOnlySpan<byte> text, Parting parting)
    {
        HeavyNode node = _top.FindDeepest(text[..parting.Shared]);
        if (parting.Shared < node.ExtentLength)
        {
            return node.Ranks;
        }

        ReadOnlySpan<byte> rest = text[node.ExtentLength..];
        Segment segment = NodeRecord.SegmentOf(_records, node.Ranks, node.Record, rest[0]);
        long code = parting.Code - BranchCode.DecidedBy(text[..node.ExtentLength]);
        return segment.HasCodes ? Block.Narrow(_records, segment, rest, code) : segment.Ranks;
    }
}
