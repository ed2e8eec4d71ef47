using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>Writes the layout of <see cref="LcpRanks"/>, in time linear in the strings' words.</summary>
internal static class LcpRanksBuilder
{
    private const int SampledBuckets = 4096;

    public static bool TryWrite(LayoutWriter layout, SortedStrings strings, PrefixHasher hasher, BuildContext context)
    {
        int shift = BitOperations.Log2((uint)PackedBits.WidthOf((ulong)strings.Count));
        long bucketCount = (strings.Count + (1L << shift) - 1) >> shift;
        bool countsFromEnd = LengthsVaryLessFromEnd(strings, shift, bucketCount);
        using var members = new FunctionEntries(strings.Count);
        using var buckets = new FunctionEntries(bucketCount);
        context.ForRanges(bucketCount, MonotoneRanks.StringsPerTask >> shift, (first, last) =>
        {
            for (long bucket = first; bucket < last; bucket++)
            {
                (long start, long end, long shared) = BucketAt(strings, bucket, shift);
                int startsWithPrefix = strings[start].Length == shared ? 1 : 0;
                buckets.Set(bucket, HashedString.HashOnce(hasher, strings[start].Prefix(shared)) + (ulong)startsWithPrefix, bucket);
                for (long rank = start; rank < end; rank++)
                {
                    BitString member = strings[rank];
                    members.Set(rank, HashedString.HashOnce(hasher, member), (2 * (countsFromEnd ? member.Length - shared : shared)) + startsWithPrefix);
                }
            }
        });

        layout.WriteCount(strings.Count);
        layout.WriteCount(shift);
        layout.WriteCount(countsFromEnd ? 1 : 0);
        if (!members.TryWriteCompressed(layout, context))
        {
            return false;
        }

        for (long rank = 0; rank < strings.Count; rank++)
        {
            members.Values[rank] = (ulong)rank & WordBits.LowMask(shift);
        }

        return members.TryWriteStatic(layout, context) && buckets.TryWriteStatic(layout, context);
    }

    private static (long Start, long End, long SharedLength) BucketAt(SortedStrings strings, long bucket, int shift)
    {
        (long start, long end) = (bucket << shift, Math.Min(strings.Count, (bucket + 1) << shift));
        return (start, end, strings[start].CommonPrefixLength(strings[end - 1]));
    }

    /// <summary>
    /// The names in a trie end soon after their bucket's prefix, at any depth, while keys with long tails do not.
    /// Of two ways to count, the one under which a sample holds more equal pairs will compress better.
    /// </summary>
    private static bool LengthsVaryLessFromEnd(SortedStrings strings, int shift, long bucketCount)
    {
        List<long> fromStart = [], fromEnd = [];
        for (long bucket = 0; bucket < bucketCount; bucket += (bucketCount / SampledBuckets) + 1)
        {
            (long start, long end, long shared) = BucketAt(strings, bucket, shift);
            fromStart.Add(shared);
            fromEnd.Add(strings[start + (bucket % (end - start))].Length - shared);
        }

        return EqualPairs(fromEnd) > EqualPairs(fromStart);

        static long EqualPairs(List<long> sample) => sample.GroupBy(length => length).Sum(equal => equal.LongCount() * equal.Count());
    }
}
