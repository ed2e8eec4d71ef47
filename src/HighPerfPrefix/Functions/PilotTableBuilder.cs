using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Functions;

/// <summary>Finds the pilots of a <see cref="PilotTable"/>, largest bucket first, while the table is still empty.</summary>
internal static class PilotTableBuilder
{
    private const int HashesPerBucket = 4;
    private const int HashesPerSpareSlot = 50;
    private const int MaxBucketSize = 64;

    /// <summary>Writes the table, or nothing if two hashes are equal or too many crowd one bucket: then hash again.</summary>
    public static bool TryWrite(LayoutWriter writer, NativeList<ulong> hashes, CancellationToken cancellationToken)
    {
        long bucketCount = (hashes.Count / HashesPerBucket) + 1;
        long slotCount = hashes.Count + (hashes.Count / HashesPerSpareSlot) + 1;
        using var bucketStarts = new NativeList<long>(bucketCount + 1);
        using var grouped = new NativeList<ulong>(hashes.Count);
        long largest = GroupByBucket(hashes, bucketStarts, grouped);
        if (largest > MaxBucketSize)
        {
            return false;
        }

        using var pilots = new NativeList<ushort>(bucketCount);
        using var taken = new NativeList<bool>(slotCount);
        for (int size = (int)largest; size > 0; size--)
        {
            for (long bucket = 0; bucket < bucketCount; bucket++)
            {
                if (bucketStarts[bucket + 1] - bucketStarts[bucket] != size)
                {
                    continue;
                }

                cancellationToken.ThrowIfCancellationRequested();
                if (!TryPlace(grouped.AsSpan(bucketStarts[bucket], size), taken, out pilots[bucket]))
                {
                    return false;
                }
            }
        }

        writer.WriteCount(slotCount);
        writer.WriteArray(pilots.Region);
        return true;
    }

    /// <summary>A counting sort. Returns the size of the largest bucket.</summary>
    private static long GroupByBucket(NativeList<ulong> hashes, NativeList<long> bucketStarts, NativeList<ulong> grouped)
    {
        long bucketCount = bucketStarts.Count - 1;
        long largest = 0;
        for (long i = 0; i < hashes.Count; i++)
        {
            largest = Math.Max(largest, ++bucketStarts[PilotTable.BucketOf(hashes[i], bucketCount)]);
        }

        for (long bucket = 1; bucket <= bucketCount; bucket++)
        {
            bucketStarts[bucket] += bucketStarts[bucket - 1];
        }

        for (long i = 0; i < hashes.Count; i++)
        {
            grouped[--bucketStarts[PilotTable.BucketOf(hashes[i], bucketCount)]] = hashes[i];
        }

        return largest;
    }

    private static bool TryPlace(ReadOnlySpan<ulong> bucket, NativeList<bool> taken, out ushort pilot)
    {
        Span<long> slots = stackalloc long[MaxBucketSize];
        for (pilot = 0; pilot < ushort.MaxValue; pilot++)
        {
            int placed = 0;
            while (placed < bucket.Length && !taken[slots[placed] = PilotTable.Displace(bucket[placed], pilot, taken.Count)])
            {
                taken[slots[placed++]] = true;
            }

            if (placed == bucket.Length)
            {
                return true;
            }

            foreach (long slot in slots[..placed])
            {
                taken[slot] = false;
            }
        }

        return false;
    }
}
