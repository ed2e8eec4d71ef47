using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using static HighPerfPrefix.Payloads.WeightBlock;

namespace HighPerfPrefix.Payloads;

/// <summary>
/// The weights of one file's keys under a tree of maxima. Level 0 holds the weights in <see cref="WeightBlock"/>s, and each
/// level above holds the maximum of every whole block below. The tree, the blocks' offsets and a running total for
/// each block take two or three bits per key.
/// </summary>
/// <remarks>
/// The k heaviest keys lie under the k heaviest nodes of any level. So a search keeps k nodes on its way down, and
/// opens at most k + 2 blocks on each of the log32(matches) levels that its range reaches.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class WeightTree : FileWeights
{
    // During a search, the bits after a candidate's rank hold its level.
    private const int LevelMask = (1 << LevelBits) - 1;

    private readonly Region _planes;
    private readonly PackedArray _blockStarts;
    private readonly PackedArray _totalsBefore;
    private readonly long[] _firstBlocks = new long[LevelMask + 1];

    public WeightTree(IndexFile file, long count)
    {
        var layout = new LayoutReader(file[SectionType.WeightDirectory]);
        Count = count;
        _planes = file[SectionType.Weights];
        _blockStarts = new PackedArray(layout);
        _totalsBefore = new PackedArray(layout);

        long blocks = 0;
        for (long nodes = Count, level = 0; nodes > 0; nodes >>= LaneShift, level++)
        {
            _firstBlocks[level] = blocks;
            blocks += (nodes + Lanes - 1) >> LaneShift;
        }

        IndexFormatException.ThrowIf(_blockStarts.Count != blocks + 1 || _totalsBefore.Count != (Count >> LaneShift) + 1);
    }

    public override long Count { get; }

    public override long this[long rank] => BlockOf(level: 0, rank).Sum(1u << (int)rank);

    /// <summary>The weights of some keys, from the first up to the end of its block, if they fit 32 bits. There is room for a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ReadSome(RankRange ranks, Span<int> room)
    {
        int lane = (int)(ranks.Start & (Lanes - 1));
        BlockOf(level: 0, ranks.Start).Unpack(room);
        return room.Slice(lane, (int)Math.Min(Lanes - lane, ranks.Count));
    }

    public override long TotalBefore(long rank)
    {
        long total = (long)_totalsBefore.ValueAt(rank >> LaneShift), lane = rank & (Lanes - 1);
        return lane == 0 ? total : total + BlockOf(level: 0, rank).Sum(LanesBefore(lane));
    }

    public override void Nominate(RankRange ranks, long firstRank, Shortlist best, CancellationToken cancellationToken)
    {
        int top = 0;
        while (NodesWithin(ranks, top + 1).Count > 0)
        {
            top++;
        }

        RankRange above = NodesWithin(ranks, top);
        Offer(top, above, firstRank, best);
        for (int level = top - 1; level >= 0; level--)
        {
            OpenCandidates(level, firstRank, best, cancellationToken);

            // At both ends are nodes whose parents reach out of the range.
            RankRange nodes = NodesWithin(ranks, level);
            Offer(level, nodes with { End = above.Start << LaneShift }, firstRank, best);
            Offer(level, nodes with { Start = above.End << LaneShift }, firstRank, best);
            above = nodes;
        }
    }

    /// <summary>The nodes of a level that have all their keys in a range. If there is none, the count may be negative.</summary>
    private static RankRange NodesWithin(RankRange ranks, int level) => new(-(-ranks.Start >> (level * LaneShift)), ranks.End >> (level * LaneShift));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static WeightedRank Candidate(int level, long node, long weight, long firstRank) =>
        new(((firstRank + (node << (level * LaneShift))) << LevelBits) + level, weight);

    /// <summary>Offers lanes of a block, heaviest first, until one is turned down.</summary>
    private static void OfferLanes(WeightBlock block, uint lanes, int level, long firstNode, long firstRank, Shortlist best)
    {
        while (lanes != 0)
        {
            (int lane, long weight) = block.Heaviest(lanes);
            if (!best.TryAdmit(Candidate(level, firstNode + lane, weight, firstRank)))
            {
                return;
            }

            lanes ^= 1u << lane;
        }
    }

    private void Offer(int level, RankRange nodes, long firstRank, Shortlist best)
    {
        for (long node = nodes.Start; node < nodes.End; node = (node | (Lanes - 1)) + 1)
        {
            long firstNode = node & -Lanes;
            uint lanes = LanesBefore(Math.Min(nodes.End - firstNode, Lanes)) & ~LanesBefore(node - firstNode);
            WeightBlock block = BlockOf(level, node);
            OfferLanes(block, lanes & block.AtLeast(best.Threshold), level, firstNode, firstRank, best);
        }
    }

    /// <summary>Replaces each candidate above a level by its heaviest child, and offers its other children.</summary>
    private void OpenCandidates(int level, long firstRank, Shortlist best, CancellationToken cancellationToken)
    {
        // Candidates move only towards slot 0, so none slips past.
        for (int slot = best.Length - 1; slot >= 0; slot--)
        {
            Checkpoint.PassAt(slot, cancellationToken);
            long parent = best[slot].Rank;
            if ((parent & LevelMask) > level)
            {
                long firstNode = ((parent >> LevelBits) - firstRank) >> (level * LaneShift);
                WeightBlock block = BlockOf(level, firstNode);
                uint contenders = block.AtLeast(best.Threshold);
                IndexFormatException.ThrowIf(contenders == 0);

                // Far below the top, the child that gave the parent its weight is mostly the only contender.
                (int lane, long weight) = BitOperations.IsPow2(contenders)
                    ? (BitOperations.TrailingZeroCount(contenders), best[slot].Weight)
                    : block.Heaviest(contenders);
                best[slot] = Candidate(level, firstNode + lane, weight, firstRank);
                OfferLanes(block, contenders ^ (1u << lane), level, firstNode, firstRank, best);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WeightBlock BlockOf(int level, long node)
    {
        long block = _firstBlocks[level] + (node >> LaneShift);
        ulong start = _blockStarts.ValueAt(block), planes = _blockStarts.ValueAt(block + 1) - start;
        IndexFormatException.ThrowIf(planes > MaxPlanes);
        return new WeightBlock(MemoryMarshal.Cast<byte, uint>(_planes.Bytes((long)start * sizeof(uint), (long)planes * sizeof(uint))));
    }
}
