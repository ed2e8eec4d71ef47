using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>A node of the compacted trie with more keys under it than a threshold, or the root.</summary>
/// <param name="Directory">The offset of its directory.</param>
/// <param name="ExtentLength">The length of the longest prefix that its keys share.</param>
internal readonly record struct HeavyNode(long Directory, int ExtentLength);

/// <summary>
/// The top of the trie: a perfect hash from each heavy node's handle to a <see cref="HandleSlot"/>, about 70 bits a
/// node. The paper's fat binary search finds a prefix's deepest heavy node in at most log |prefix| + 1 probes.
/// The builder has ruled out false matches for every prefix of every key.
/// </summary>
internal sealed class HandleTable
{
    private const int MaxLength = 1 << 29;

    private readonly PrefixHasher _hasher;
    private readonly ulong _fingerprintMask;
    private readonly int _longestHandle;
    private readonly HeavyNode _root;
    private readonly PilotTable _pilots;
    private readonly Region _slots;
    private readonly Region _wideSlots;

    public HandleTable(LayoutReader reader)
    {
        _hasher = new PrefixHasher(reader.ReadWord());
        _fingerprintMask = (1UL << (int)reader.ReadCount(HandleSlot.FingerprintBits)) - 1;
        _longestHandle = (int)reader.ReadCount(MaxLength);
        _root = new HeavyNode(reader.ReadCount(), (int)reader.ReadCount(MaxLength));
        _pilots = new PilotTable(reader);
        _slots = reader.ReadArray();
        _wideSlots = reader.ReadArray();
        IndexFormatException.ThrowIf(_slots.WordCount != _pilots.SlotCount);
    }

    /// <summary>The deepest heavy node whose handle is a prefix of <paramref name="prefix"/>.</summary>
    public HeavyNode FindDeepest(ReadOnlySpan<byte> prefix)
    {
        Unsafe.SkipInit(out PrefixHashes hashes);
        Search search = Begin(prefix, ref hashes);
        while (search.IsOpen)
        {
            int length = search.NextLength;
            ulong hash = hashes.Of(_hasher, prefix, length);
            (long matched, long directory, long skip) = Probe(hash, _pilots.SlotOf(hash));

            // A branch, where the batch uses masks: speculating past it starts the next probe's loads early.
            if (matched != 0)
            {
                (search.Directory, search.Low) = (directory, length + (int)skip);
            }
            else
            {
                search.High = length - 1;
            }
        }

        return search.Deepest;
    }

    /// <summary>Runs a group of searches in rounds, so that each round's cache misses overlap.</summary>
    public void FindDeepest(in KeyBatch prefixes, int first, Span<HeavyNode> nodes)
    {
        Span<PendingSearch> searches = stackalloc PendingSearch[Engine.GroupSize];
        Span<int> open = stackalloc int[Engine.GroupSize];
        int openCount = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            searches[i].Search = Begin(prefixes[first + i], ref searches[i].Hashes);
            open[openCount] = i;
            openCount -= (int)Branchless.Mask(searches[i].Search.IsOpen);
        }

        while (openCount > 0)
        {
            Span<int> round = open[..openCount];
            foreach (int i in round)
            {
                ref PendingSearch pending = ref searches[i];
                pending.Length = pending.Search.NextLength;
                pending.Hash = PrefixHashes.IsNear(pending.Length)
                    ? pending.Hashes.OfNear(_hasher, pending.Length)
                    : pending.Hashes.Of(_hasher, prefixes[first + i], pending.Length);
                pending.Slot = _pilots.SlotOf(pending.Hash);
                _slots.Prefetch(pending.Slot * sizeof(ulong));
            }

            openCount = 0;
            foreach (int i in round)
            {
                ref PendingSearch pending = ref searches[i];
                ref Search search = ref pending.Search;
                (long matched, long directory, long skip) = Probe(pending.Hash, pending.Slot);
                search.Directory = Branchless.Select(matched, directory, search.Directory);
                search.Low = (int)Branchless.Select(matched, pending.Length + skip, search.Low);
                search.High = (int)Branchless.Select(matched, search.High, pending.Length - 1);
                open[openCount] = i;
                openCount -= (int)Branchless.Mask(search.IsOpen);
            }
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i] = searches[i].Search.Deepest;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Search Begin(ReadOnlySpan<byte> prefix, ref PrefixHashes hashes)
    {
        int longest = Branchless.Min(prefix.Length, _longestHandle);
        hashes.Prepare(_hasher, prefix, longest);
        return new Search { Directory = _root.Directory, Low = _root.ExtentLength, High = longest };
    }

    /// <summary>Whether a hash is a handle's, as a mask; and if so, the node's directory and how far its extent goes on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (long Matched, long Directory, long Skip) Probe(ulong hash, long slotNumber)
    {
        // The constructor checked that there is a word for every slot number.
        var slot = new HandleSlot(_slots.ReadUnchecked<ulong>(slotNumber * sizeof(ulong)));
        long matched = Branchless.Mask(slot.Matches(hash, _fingerprintMask));
        if ((slot.Skip & matched) != HandleSlot.WideSkip)
        {
            return (matched, slot.Target, slot.Skip);
        }

        WideSlot wide = _wideSlots.Read<WideSlot>(slot.Target * Unsafe.SizeOf<WideSlot>());
        return (Branchless.Mask(wide.Hash == hash), wide.Directory, wide.Skip & (MaxLength - 1));
    }

    /// <summary>
    /// The lengths above <see cref="Low"/> and up to <see cref="High"/> may still be a handle. A match moves the lower
    /// bound to the node's extent, and a miss moves the upper bound below the probe.
    /// </summary>
    private struct Search
    {
        public long Directory;
        public int Low;
        public int High;

        public readonly bool IsOpen => Low < High;

        public readonly int NextLength => FatNumbers.Fattest(Low, High);

        public readonly HeavyNode Deepest => new(Directory, Low);
    }

    private struct PendingSearch
    {
        public Search Search;
        public int Length;
        public ulong Hash;
        public long Slot;
        public PrefixHashes Hashes;
    }
}
