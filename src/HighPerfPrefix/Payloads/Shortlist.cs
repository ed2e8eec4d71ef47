using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Payloads;

/// <summary>
/// The best candidates so far, as a heap with the worst at its root, in the caller's own span. A candidate stands for
/// a run of keys and has the weight of the heaviest. Runs do not overlap, so of two that weigh the same the earlier is better.
/// </summary>
internal readonly ref struct Shortlist
{
    private readonly Span<WeightedRank> _heap;

    /// <summary>Starts with vacancies, which any candidate beats.</summary>
    public Shortlist(Span<WeightedRank> room)
    {
        _heap = room;
        room.Fill(new WeightedRank(Rank: 0, Weight: -1));
    }

    public int Length => _heap.Length;

    /// <summary>No lighter candidate is admitted.</summary>
    public long Threshold => Math.Max(_heap[0].Weight, 0);

    /// <summary>A candidate. It may give way to a part of its run that weighs the same, since that keeps its place in the order.</summary>
    public ref WeightedRank this[int slot] => ref _heap[slot];

    public bool WouldAdmit(WeightedRank candidate) => IsWorse(_heap[0], candidate);

    /// <summary>Takes a candidate in place of the worst, if it is better. The others move only towards slot 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdmit(WeightedRank candidate)
    {
        if (!IsWorse(_heap[0], candidate))
        {
            return false;
        }

        ReplaceRoot(_heap, candidate);
        return true;
    }

    /// <summary>Ends the heap, and leaves the best candidate first.</summary>
    public void Sort(CancellationToken cancellationToken)
    {
        for (int last = _heap.Length - 1; last > 0; last--)
        {
            Checkpoint.PassAt(last, cancellationToken);
            WeightedRank displaced = _heap[last];
            _heap[last] = _heap[0];
            ReplaceRoot(_heap[..last], displaced);
        }
    }

    // Weights are at least -1 and ranks at least 0, so nothing overflows, and one comparison needs no branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWorse(WeightedRank one, WeightedRank other) => one.Weight + ((other.Rank - one.Rank) >> 63) < other.Weight;

    private static void ReplaceRoot(Span<WeightedRank> heap, WeightedRank candidate)
    {
        int slot = 0;
        while (slot < heap.Length >> 1)
        {
            int child = (2 * slot) + 1;
            if (child + 1 < heap.Length)
            {
                child += Branchless.Bit(IsWorse(heap[child + 1], heap[child]));
            }

            if (!IsWorse(heap[child], candidate))
            {
                break;
            }

            heap[slot] = heap[child];
            slot = child;
        }

        heap[slot] = candidate;
    }
}
