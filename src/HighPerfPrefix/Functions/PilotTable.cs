using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>
/// A perfect hash from distinct 64-bit hashes to slots, 98% of which are taken. A hash picks a bucket, and the
/// bucket's 16-bit pilot displaces it to a free slot, as in PTHash. It takes 4 bits per hash; a query is one load and
/// three multiplications. Any other hash gets an arbitrary slot.
/// </summary>
internal readonly struct PilotTable
{
    private readonly Region _pilots;
    private readonly long _bucketCount;

    public PilotTable(LayoutReader reader)
    {
        SlotCount = reader.ReadCount();
        _pilots = reader.ReadArray();
        _bucketCount = _pilots.Length / sizeof(ushort);
        IndexFormatException.ThrowIf(SlotCount == 0 || _bucketCount == 0);
    }

    public long SlotCount { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long BucketOf(ulong hash, long bucketCount) => (long)WideMath.MultiplyHigh(hash, (ulong)bucketCount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Displace(ulong hash, ushort pilot, long slotCount) =>
        (long)WideMath.MultiplyHigh((hash ^ pilot) * 0x9E3779B97F4A7C15, (ulong)slotCount);

    /// <summary>A slot below <see cref="SlotCount"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SlotOf(ulong hash)
    {
        // A bucket is always below the bucket count.
        ushort pilot = _pilots.ReadUnchecked<ushort>(BucketOf(hash, _bucketCount) * sizeof(ushort));
        return Displace(hash, pilot, SlotCount);
    }
}
