using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>A node of the compacted trie with more keys under it than a threshold, or the root.</summary>
/// <param name="Ranks">The keys under it.</param>
/// <param name="Record">The offset of its record, which describes its children.</param>
/// <param name="ExtentLength">The length of the longest prefix that its keys share.</param>
internal readonly record struct HeavyNode(RankRange Ranks, long Record, int ExtentLength);

/// <summary>
/// The top of the trie: a perfect hash from each heavy node's handle to a <see cref="HandleSlot"/>, 17 bytes a node.
/// The paper's fat binary search finds a prefix's deepest heavy node in at most log |prefix| + 1 probes.
/// The builder has ruled out false matches for every prefix of every key.
/// </summary>
internal sealed partial class HandleTable
{
    private readonly PrefixHasher _hasher;
    private readonly uint _fingerprintMask;
    private readonly int _longestHandle;
    private readonly int _rootExtentLength;
    private readonly PilotTable _pilots;
    private readonly Region _slots;
    private readonly Region _wideSlots;
    private readonly Region _records;
    private readonly long _keyCount;

    public HandleTable(LayoutReader reader, Region records, long keyCount)
    {
        _hasher = new PrefixHasher(reader.ReadWord());
        _fingerprintMask = (1U << (int)reader.ReadCount(HandleSlot.FingerprintBits)) - 1;
        _longestHandle = (int)reader.ReadCount(HandleSlot.Unbounded);
        _rootExtentLength = (int)reader.ReadCount(HandleSlot.Unbounded);
        _pilots = new PilotTable(reader);
        _slots = reader.ReadArray();
        _wideSlots = reader.ReadArray();
        _records = records;
        _keyCount = keyCount;
        IndexFormatException.ThrowIf((_slots.Length / HandleSlot.SizeInBytes) - 1 != RootSlot);
    }

    // The root has no handle. Its slot follows the hashed ones.
    private long RootSlot => _pilots.SlotCount;

    /// <summary>The deepest heavy node whose handle is a prefix of <paramref name="prefix"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HeavyNode FindDeepest(ReadOnlySpan<byte> prefix)
    {
        int longest = Branchless.Min(prefix.Length, _longestHandle);
        (long slot, int extentLength) = longest <= PrefixHashes.NearBytes ? SearchNear(prefix, longest) : SearchFar(prefix, longest);
        return NodeAt(slot, extentLength);
    }

    // Two copies, so that the usual one has no call in its loop and keeps its state in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (long Slot, int ExtentLength) SearchNear(ReadOnlySpan<byte> prefix, int longest) => Search(prefix, longest, isNear: true);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (long Slot, int ExtentLength) SearchFar(ReadOnlySpan<byte> prefix, int longest) => Search(prefix, longest, isNear: false);

    /// <summary>
    /// The lengths above low and up to high may still be a handle. A match moves the lower bound to the node's extent,
    /// and a miss moves the upper bound below the probe.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (long Slot, int ExtentLength) Search(ReadOnlySpan<byte> prefix, int high, bool isNear)
    {
        Unsafe.SkipInit(out PrefixHashes hashes);
        hashes.Prepare(_hasher, prefix, high);
        long deepest = RootSlot;
        int low = _rootExtentLength;
        while (low < high)
        {
            int length = FatNumbers.Fattest(low, high);
            ulong hash = isNear ? hashes.OfNear(_hasher, length) : hashes.Of(_hasher, prefix, length);
            long number = _pilots.SlotOf(hash);
            ref readonly HandleSlot slot = ref SlotAt(number);

            // A branch, where the batch uses masks: speculating past it starts the next probe's loads early.
            int skip = slot.Skip;
            if (!slot.Matches(hash, _fingerprintMask) || (slot.IsWide && !MatchesWide(slot, hash, out skip)))
            {
                high = length - 1;
                continue;
            }

            (deepest, low, high) = (number, length + skip, Branchless.Min(high, length + slot.Headroom));
            PrefetchRecord(slot.Record & Branchless.Mask(low < prefix.Length));
        }

        return (deepest, low);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PrefetchRecord(long record)
    {
        _records.PrefetchPair(record);
        _records.Prefetch(record + 128);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MatchesWide(in HandleSlot slot, ulong hash, out int skip)
    {
        WideSlot wide = WideSlotOf(slot);
        skip = (int)wide.Skip & HandleSlot.Unbounded;
        return wide.Hash == hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HeavyNode NodeAt(long number, int extentLength)
    {
        ref readonly HandleSlot slot = ref SlotAt(number);
        (RankRange ranks, long record) = (slot.Ranks, slot.Record);
        if (slot.IsWide)
        {
            WideSlot wide = WideSlotOf(slot);
            (ranks, record) = (wide.Ranks, wide.Record);
            IndexFormatException.ThrowIf((ulong)ranks.Start > (ulong)ranks.End);
        }

        IndexFormatException.ThrowIf((ulong)ranks.End > (ulong)_keyCount);
        return new HeavyNode(ranks, record, extentLength);
    }

    // The constructor checked that there is a slot for every number up to the root's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly HandleSlot SlotAt(long number) =>
        ref Unsafe.As<byte, HandleSlot>(ref Unsafe.AsRef(in _slots.AtUnchecked(number * HandleSlot.SizeInBytes)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WideSlot WideSlotOf(in HandleSlot slot) => _wideSlots.Read<WideSlot>(slot.Record * Unsafe.SizeOf<WideSlot>());
}
