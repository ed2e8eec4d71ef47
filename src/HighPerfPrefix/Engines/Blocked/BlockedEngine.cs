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
internal sealed partial class BlockedEngine(IndexFile file) : HeavyTrieEngine(file)
{
    private readonly Region _records = new LayoutReader(file[SectionType.BlockedRecords]).ReadArray();

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => Narrow(prefix, Top.FindDeepest(prefix), keys: null);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) => Narrow(prefix, Top.FindDeepest(prefix), keys);

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys)
    {
        HeavyNode node = Top.FindDeepest(prefix);
        return node.Proves(prefix) ? node.Ranks : keys.Confirm(prefix, Narrow(prefix, node, keys));
    }

    protected override RankRange LocateBelow(HeavyNode node, ReadOnlySpan<byte> rest, long decided)
    {
        Segment segment = NodeRecord.SegmentOf(_records, node.Ranks, node.Record, rest[0]);
        return segment.HasCodes ? Block.Narrow(_records, segment, rest, decided) : segment.Ranks;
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
}
