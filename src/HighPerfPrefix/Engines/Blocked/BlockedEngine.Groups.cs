using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Engines.Blocked;

// The same three steps for a group of queries, one stage at a time.
internal sealed partial class BlockedEngine
{
    public override void LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges)
    {
        Unsafe.SkipInit(out PerQuery<(int Start, int Length)> bounds);
        LocateGroup(new KeyGroup(prefixes, first, ((Span<(int, int)>)bounds)[..ranges.Length]), ranges);
    }

    // Each stage lists the queries that go on to the next, with no branch, and prefetches what they need there.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void LocateGroup(in KeyGroup prefixes, Span<RankRange> ranges)
    {
        Unsafe.SkipInit(out PerQuery<HeavyNode> nodes);
        Unsafe.SkipInit(out PerQuery<Segment> segments);
        Unsafe.SkipInit(out PerQuery<nint> open);
        _top.FindDeepest(prefixes, ref nodes);
        nint belowNodes = AnswerFromNodes(prefixes, ref nodes, ref open, ranges);
        nint inBlocks = AnswerFromSegments(prefixes, ref nodes, ref segments, ref open, belowNodes, ranges);
        AnswerFromBlocks(prefixes, ref nodes, ref segments, ref open, inBlocks, ranges);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint AnswerFromNodes(in KeyGroup prefixes, ref PerQuery<HeavyNode> nodes, ref PerQuery<nint> open, Span<RankRange> ranges)
    {
        nint stillOpen = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            ref HeavyNode node = ref nodes.At(i);
            ranges[i] = node.Ranks;
            long goesOn = Branchless.Bit(prefixes[i].Length > node.ExtentLength);
            _records.PrefetchPair(node.Record & -goesOn);
            open.At(stillOpen) = i;
            stillOpen += (nint)goesOn;
        }

        return stillOpen;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint AnswerFromSegments(in KeyGroup prefixes, ref PerQuery<HeavyNode> nodes, ref PerQuery<Segment> segments, ref PerQuery<nint> open, nint openCount, Span<RankRange> ranges)
    {
        nint stillOpen = 0;
        for (nint next = 0; next < openCount; next++)
        {
            nint i = open.At(stillOpen) = open.At(next);
            ref HeavyNode node = ref nodes.At(i);
            Segment segment = segments.At(i) = NodeRecord.SegmentOf(_records, node, prefixes[i][node.ExtentLength]);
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
