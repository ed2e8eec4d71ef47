using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// The default engine. The paper's fat binary search finds the deepest heavy node, that node's directory picks a
/// segment, and one vector search narrows a block of up to 64 keys. It takes a byte per key for the blocks and, on
/// typical sets, 2 to 4 bits per key for the rest. Chains (a, aa, aaa, ...) make most nodes heavy, at 22 bytes each.
/// </summary>
internal sealed partial class BlockedEngine : Engine
{
    private readonly HandleTable _top;
    private readonly Region _records;

    public BlockedEngine(IndexFile file)
        : base(file.Header.KeyCount)
    {
        _records = new LayoutReader(file[SectionType.BlockedRecords]).ReadArray();
        _top = new HandleTable(new LayoutReader(file[SectionType.BlockedHandles]), _records, KeyCount);
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => Locate(prefix, keys: null);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) => Locate(prefix, keys);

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
    private RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore? keys)
    {
        HeavyNode node = _top.FindDeepest(prefix);
        if (prefix.Length <= node.ExtentLength)
        {
            return node.Ranks;
        }

        keys?.Anticipate(node.Ranks);
        ReadOnlySpan<byte> rest = prefix[node.ExtentLength..];
        Segment segment = NodeRecord.SegmentOf(_records, node, rest[0]);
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
        Segment segment = NodeRecord.SegmentOf(_records, node, rest[0]);
        long code = parting.Code - BranchCode.DecidedBy(text[..node.ExtentLength]);
        return segment.HasCodes ? Block.Narrow(_records, segment, rest, code) : segment.Ranks;
    }
}
