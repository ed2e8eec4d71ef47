using HighPerfPrefix.Bits;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

// The search for a group of queries. No stage is inlined: merged, they run out of registers, and the JIT then clears
// all 18 kB of their state for every group.
internal sealed partial class HandleTable
{
    /// <summary>Runs a group of searches in rounds, so that each round's cache misses overlap.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void FindDeepest(in KeyGroup prefixes, ref PerQuery<HeavyNode> nodes)
    {
        Unsafe.SkipInit(out PerQuery<PendingSearch> searches);
        Unsafe.SkipInit(out PerQuery<nint> open);
        nint openCount = 0;
        for (nint i = 0; i < prefixes.Count; i++)
        {
            open.At(openCount) = i;
            openCount += Begin(ref searches.At(i), prefixes[i]);
        }

        while (openCount > 0)
        {
            StartProbes(ref searches, ref open, openCount);
            openCount = FinishProbes(ref searches, ref open, openCount);
        }

        for (nint i = 0; i < prefixes.Count; i++)
        {
            nodes.At(i) = NodeAt(searches.At(i).Deepest, searches.At(i).Low);
        }
    }

    /// <summary>Returns 1 if the search has anything to probe, else 0.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Begin(ref PendingSearch search, ReadOnlySpan<byte> prefix)
    {
        int high = Branchless.Min(prefix.Length, _longestHandle);
        if (high > PrefixHashes.NearBytes)
        {
            (search.Deepest, search.Low) = SearchFar(prefix, high);
            return 0;
        }

        search.Deepest = RootSlot;
        search.Low = _rootExtentLength;
        search.High = high;
        search.Hashes.Prepare(_hasher, prefix, high);
        return Branchless.Bit(_rootExtentLength < high);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StartProbes(ref PerQuery<PendingSearch> searches, ref PerQuery<nint> open, nint openCount)
    {
        // Locals stay in registers, where fields would be loaded again after every store.
        (PrefixHasher hasher, PilotTable pilots, Region slots) = (_hasher, _pilots, _slots);
        for (nint i = 0; i < openCount; i++)
        {
            ref PendingSearch search = ref searches.At(open.At(i));
            int length = search.Length = FatNumbers.Fattest(search.Low, search.High);
            long number = search.Probed = pilots.SlotOf(search.Hash = search.Hashes.OfNear(hasher, length));
            slots.Prefetch(number * HandleSlot.SizeInBytes);
        }
    }

    /// <summary>Applies each probe as <see cref="Search"/> does, and returns how many searches stay open.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private nint FinishProbes(ref PerQuery<PendingSearch> searches, ref PerQuery<nint> open, nint openCount)
    {
        nint stillOpen = 0;
        for (nint i = 0; i < openCount; i++)
        {
            nint query = open.At(stillOpen) = open.At(i);
            ref PendingSearch search = ref searches.At(query);
            ref readonly HandleSlot slot = ref SlotAt(search.Probed);
            int matched = -Branchless.Bit(slot.Matches(search.Hash, _fingerprintMask));
            int skip = slot.Skip & matched;
            if (skip == HandleSlot.WideSkip)
            {
                matched = -Branchless.Bit(MatchesWide(slot, search.Hash, out skip));
            }

            // On a miss the headroom reads as -1, which puts the upper bound just below the probe.
            search.Deepest = Branchless.Select(matched, search.Probed, search.Deepest);
            int low = search.Low += (search.Length + skip - search.Low) & matched;
            int high = search.High = Branchless.Min(search.High, search.Length + (slot.Headroom | ~matched));
            stillOpen += Branchless.Bit(low < high);
        }

        return stillOpen;
    }

    private struct PendingSearch
    {
        public long Deepest;
        public long Probed;
        public ulong Hash;
        public int Low;
        public int High;
        public int Length;
        public PrefixHashes Hashes;
    }
}
