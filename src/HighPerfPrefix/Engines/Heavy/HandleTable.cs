using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Heavy;

/// <summary>
/// The heavy nodes that lie too deep for a walk: a perfect hash from each one's handle to a fingerprint and its
/// <em>reach</em>, one more than the distance from the handle to the extent. The paper's fat binary search finds a
/// prefix's deepest node in at most log |prefix| + 1 probes. No prefix of a key matches a fingerprint falsely.
/// </summary>
internal sealed class HandleTable
{
    /// <summary>Above any length of a key, and small enough to add to one.</summary>
    public const int MaxLength = (1 << LengthBits) - 1;

    private const int LengthBits = 29;

    private readonly PrefixHasher _hasher;
    private readonly int _longestHandle;
    private readonly PilotTable _pilots;
    private readonly int _fingerprintBits;
    private readonly int _reachBits;
    private readonly Region _slots;

    public HandleTable(LayoutReader reader)
    {
        _hasher = new PrefixHasher(reader.ReadWord());
        _longestHandle = (int)reader.ReadCount(MaxLength);
        _pilots = new PilotTable(reader);
        _fingerprintBits = (int)reader.ReadCount(PackedBits.MaxWidth);
        _reachBits = (int)reader.ReadCount(LengthBits);
        _slots = reader.ReadArray();
        IndexFormatException.ThrowIf(SlotCount > uint.MaxValue);
    }

    public long SlotCount => _pilots.SlotCount;

    /// <summary>
    /// The slot of the deepest node whose handle is a prefix of <paramref name="prefix"/> and longer than
    /// <paramref name="low"/>, or -1. A match moves the lower bound to the node's extent, and a miss moves the upper
    /// bound below the probe.
    /// </summary>
    public (long Slot, int ExtentLength) FindDeepest(ReadOnlySpan<byte> prefix, int low)
    {
        long deepest = -1;
        int high = Math.Min(prefix.Length, _longestHandle);
        Unsafe.SkipInit(out PrefixHashes hashes);
        hashes.Prepare(_hasher, prefix, high);
        while (low < high)
        {
            int length = FatNumbers.Fattest(low, high);
            ulong hash = hashes.Of(_hasher, prefix, length);
            long slot = _pilots.SlotOf(hash);
            long first = slot * (_fingerprintBits + _reachBits);

            // A free slot has no reach.
            int reach = (int)PackedBits.Read(_slots, first + _fingerprintBits, _reachBits);
            if (reach > 0 && PackedBits.Read(_slots, first, _fingerprintBits) == WideMath.LowBits(hash, _fingerprintBits))
            {
                (deepest, low) = (slot, length + reach - 1);
            }
            else
            {
                high = length - 1;
            }
        }

        return (deepest, low);
    }
}
