using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>
/// The default engine. The paper's fat binary search finds the deepest heavy node, that node's directory picks a
/// segment, and one vector search narrows a block of up to 64 keys. It takes a byte per key for the blocks and, on
/// typical sets, 2 to 4 bits per key for the rest. Chains (a, aa, aaa, ...) make most nodes heavy, at 25 bytes each.
/// </summary>
internal sealed class BlockedEngine : Engine
{
    private readonly HandleTable _top;
    private readonly Region _directories;
    private readonly Region _codes;

    public BlockedEngine(IndexFile file)
        : base(file.Header.KeyCount)
    {
        _top = new HandleTable(new LayoutReader(file[SectionType.BlockedHandles]));
        _directories = new LayoutReader(file[SectionType.BlockedDirectories]).ReadArray();
        _codes = new LayoutReader(file[SectionType.BlockedBranches]).ReadArray();
        IndexFormatException.ThrowIf(_codes.Length != KeyCount + BranchCode.BlockKeys);
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => Locate(prefix, keys: null);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) => Locate(prefix, keys);

    public override void LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges)
    {
        Span<HeavyNode> nodes = (stackalloc HeavyNode[GroupSize])[..ranges.Length];
        _top.FindDeepest(prefixes, first, nodes);

        Span<int> deeper = stackalloc int[GroupSize];
        int deeperCount = 0;
        foreach (HeavyNode node in nodes)
        {
            _directories.Prefetch(node.Directory);
            _directories.Prefetch(node.Directory + NodeDirectory.PaddingBytes);
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            ReadOnlySpan<byte> prefix = prefixes[first + i];
            var directory = new NodeDirectory(_directories, nodes[i].Directory);
            if (prefix.Length <= nodes[i].ExtentLength)
            {
                ranges[i] = Checked(directory.Ranks);
                continue;
            }

            RankRange segment = ranges[i] = Checked(directory.RanksOf(directory.SegmentOf(prefix[nodes[i].ExtentLength])));
            _codes.Prefetch(segment.Start);
            _codes.Prefetch(segment.Start + BranchCode.BlockKeys - 1);
            deeper[deeperCount] = i;
            deeperCount -= (int)Branchless.Mask(IsBlock(segment));
        }

        foreach (int i in deeper[..deeperCount])
        {
            ReadOnlySpan<byte> rest = prefixes[first + i][nodes[i].ExtentLength..];
            ranges[i] = Narrow(nodes[i], ranges[i], rest, (long)rest.Length * BranchCode.PerByte);
        }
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

        Unsafe.SkipInit(out KeyScratch scratch);
        ReadOnlySpan<byte> key = keys.Read(weak.Start, scratch);
        int shared = text.CommonPrefixLength(key);
        if (shared == text.Length)
        {
            return new Placement(weak.Start, IsKey: shared == key.Length);
        }

        // If a false fingerprint match led to the key, another shares more, and this search leaves the key out.
        RankRange neighbours = LocateThroughParting(text, key, shared);
        if (!neighbours.Contains(weak.Start))
        {
            return PlaceByBinarySearch(text, keys);
        }

        bool isBefore = shared < key.Length && text[shared] < key[shared];
        return new Placement(isBefore ? neighbours.Start : neighbours.End, IsKey: false);
    }

    private static bool IsBlock(RankRange segment) => (ulong)(segment.Count - 1) < BranchCode.BlockKeys;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore? keys)
    {
        HeavyNode node = _top.FindDeepest(prefix);
        var directory = new NodeDirectory(_directories, node.Directory);
        if (prefix.Length <= node.ExtentLength)
        {
            return Checked(directory.Ranks);
        }

        ReadOnlySpan<byte> rest = prefix[node.ExtentLength..];
        RankRange segment = Checked(directory.RanksOf(directory.SegmentOf(rest[0])));
        if (!IsBlock(segment))
        {
            return segment;
        }

        keys?.Anticipate(segment);
        return Narrow(node, segment, rest, (long)rest.Length * BranchCode.PerByte);
    }

    /// <summary>Follows the text up to and including the position where it parts from the key.</summary>
    private RankRange LocateThroughParting(ReadOnlySpan<byte> text, ReadOnlySpan<byte> key, int shared)
    {
        HeavyNode node = _top.FindDeepest(text[..shared]);
        var directory = new NodeDirectory(_directories, node.Directory);
        if (shared < node.ExtentLength)
        {
            return Checked(directory.Ranks);
        }

        ReadOnlySpan<byte> rest = text[node.ExtentLength..];
        RankRange segment = Checked(directory.RanksOf(directory.SegmentOf(rest[0])));
        return IsBlock(segment) ? Narrow(node, segment, rest, BranchCode.Between(rest, key[node.ExtentLength..], shared - node.ExtentLength)) : segment;
    }

    /// <summary>The keys of a block that agree with <paramref name="rest"/> at every code up to <paramref name="decided"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange Narrow(HeavyNode node, RankRange block, ReadOnlySpan<byte> rest, long decided)
    {
        // The block was checked to lie within the keys, and a vector's worth of padding follows their codes.
        long deeper = decided - BranchCode.MaxShort;
        (int start, int end) = Kernel.SearchBlock(in _codes.AtUnchecked(block.Start), rest, (int)(BranchCode.MaxShort + (deeper & (deeper >> 63))));
        IndexFormatException.ThrowIf(end > block.Count);
        var found = new RankRange(block.Start + start, block.Start + end);
        return (-deeper & (1 - found.Count)) < 0 ? NarrowByEscapes(node, block, found, rest, decided) : found;
    }

    /// <summary>Continues among keys that share 28 bytes below the node, so that only escapes separate them.</summary>
    private RankRange NarrowByEscapes(HeavyNode node, RankRange block, RankRange tied, ReadOnlySpan<byte> rest, long decided)
    {
        Span<uint> codes = (stackalloc uint[BranchCode.BlockKeys])[..((int)tied.Count - 1)];
        int skipped = _codes.Bytes(block.Start, tied.Start - block.Start).Count(BranchCode.Escape);
        var directory = new NodeDirectory(_directories, node.Directory);
        directory.ReadEscapes(directory.SegmentOf(rest[0]), skipped, codes);
        (int start, int end) = ScalarKernel.SearchBlock<uint>(codes, rest, decided);
        return new RankRange(tied.Start + start, tied.Start + end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RankRange Checked(RankRange ranks)
    {
        IndexFormatException.ThrowIf((ulong)ranks.End > (ulong)KeyCount || (ulong)ranks.Start > (ulong)ranks.End);
        return ranks;
    }
}
