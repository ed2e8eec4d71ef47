using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Heavy;

namespace HighPerfPrefix.Engines.Blocked;

// The same three steps for a group of queries, one stage at a time.
internal sealed partial class BlockedEngine
{
    // Each stage lists the queries that go on to the next, with no branch, and prefetches what they need there.
    // None is inlined: merged, they run out of registers, and the JIT then clears their state for every group.
    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges)
    {
        Unsafe.SkipInit(out PerQuery<(int Start, int Length)> bounds);
        return LocateGroup(new KeyGroup(prefixes, first, ((Span<(int, int)>)bounds)[..ranges.Length]), ranges);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong LocateGroup(in KeyGroup prefixes, Span<RankRange> ranges)
    {
        Unsafe.SkipInit(out PerQuery<uint> slots);
        Unsafe.SkipInit(out PerQuery<HeavyNode> nodes);
        Unsafe.SkipInit(out PerQuery<Segment> segments);
        Unsafe.SkipInit(out PerQuery<nint> open);
        Top.Walk(prefixes, ref slots);
        (nint belowNodes, ulong proven) = AnswerFromNodes(prefixes, ref slots, ref nodes, ref open, ranges);
        nint inBlocks = AnswerFromSegments(prefixes, ref nodes, ref segments, ref open, belowNodes, ranges);
        AnswerFromBlocks(prefixes, ref nodes, ref segments, ref open, inBlocks, ranges);
        return proven;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (nint StillOpen, ulong Proven) AnswerFromNodes(in KeyGroup prefixes, ref PerQuery<uint> slots, ref PerQuery<HeavyNode> nodes, ref PerQuery<nint> open, Span<RankRange> ranges)
    {
        nint stillOpen = 0;
        ulong proven = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            HeavyNode node = nodes.At(i) = Top.NodeOf(prefixes[i], slots.At(i));
            ranges[i] = node.Ranks;
            proven |= (ulong)Branchless.Bit(node.Proves(prefixes[i])) << i;
            long goesOn = Branchless.Bit(prefixes[i].Length > node.ExtentLength);
            _records.PrefetchPair(node.Record & -goesOn);
            open.At(stillOpen) = i;
            stillOpen += (nint)goesOn;
        }

        return (stillOpen, proven);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint AnswerFromSegments(in KeyGroup prefixes, ref PerQuery<HeavyNode> nodes, ref PerQuery<Segment> segments, ref PerQuery<nint> open, nint openCount, Span<RankRange> ranges)
    {
        nint stillOpen = 0;
        for (nint next = 0; next < openCount; next++)
        {
            nint i = open.At(stillOpen) = open.At(next);
            ref HeavyNode node = ref nodes.At(i);
            Segment segment = segments.At(i) = NodeRecord.SegmentOf(_records, node.Ranks, node.Record, prefixes[i][node.ExtentLength]);
            ranges[(int)i] = segment.Ranks;
            long goesOn = Branchless.Bit(segment.HasCodes);
            _records.PrefetchPair(segment.Codes & -goesOn);
            stillOpen += (nint)goesOn;
        }

        return stillOpen;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AnswerFromBlocks(in KeyGroup prefixes, ref PerQuery<HeavyNode> nodes, ref PerQuery<Segment> segments, ref PerQuery<nint> open, nint openCount, Span<RankRange> ranges)
    {
        for (nint next = 0; next < openCount; next++)
        {
            nint i = open.At(next);
            ReadOnlySpan<byte> rest = prefixes[i][nodes.At(i).ExtentLength..];
            ranges[(int)i] = Block.Narrow(_records, segments.At(i), rest, BranchCode.DecidedBy(rest));
        }
    }
}
