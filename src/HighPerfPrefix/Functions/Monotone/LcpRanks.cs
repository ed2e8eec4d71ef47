using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>
/// Monotone hashing in constant time and O(log ℓ) bits per string. The strings are cut into buckets of about log n,
/// and a bucket is known by its longest common prefix. Two functions take a string to the length of that prefix and
/// to its offset in the bucket, and a third takes the prefix to the bucket: two rounds of cache misses.
/// </summary>
/// <remarks>
/// Where strings may be prefixes of others, two buckets can have the same common prefix. Just one of them then starts
/// with that very string, so a stored length carries one bit that says so.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class LcpRanks : MonotoneRanks
{
    private readonly int _bucketShift;
    private readonly bool _countsFromEnd;
    private readonly CompressedFunction _prefixes;
    private readonly StaticFunction _offsets;
    private readonly StaticFunction _buckets;

    public LcpRanks(LayoutReader layout)
        : base(layout)
    {
        _bucketShift = (int)layout.ReadCount(MaxBucketShift);
        _countsFromEnd = layout.ReadCount(max: 1) != 0;
        _prefixes = new CompressedFunction(layout);
        _offsets = new StaticFunction(layout);
        _buckets = new StaticFunction(layout);
    }

    public override void Prefetch(ulong hash)
    {
        _prefixes.Prefetch(hash);
        _offsets.Prefetch(hash);
    }

    public override long RankOf(in HashedString text, scoped in BitString member, ulong hash)
    {
        ulong prefix = _prefixes.ValueOf(hash);
        ulong bucket = _buckets.ValueOf(text.HashOf(member.Prefix(LengthOf(prefix, member.Length))) + (prefix & 1));
        return Below(Count, (bucket << _bucketShift) + _offsets.ValueOf(hash));
    }

    public override void RanksOf(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> members, scoped Span<long> ranks)
    {
        Span<ulong> hashes = (stackalloc ulong[HashedBatch.MaxCount])[..members.Length];
        Span<ulong> prefixes = stackalloc ulong[HashedBatch.MaxCount], offsets = stackalloc ulong[HashedBatch.MaxCount];
        Span<ulong> buckets = stackalloc ulong[HashedBatch.MaxCount];
        texts.HashesOf(members, hashes);
        _prefixes.ValuesOf(hashes, prefixes);
        _offsets.ValuesOf(hashes, offsets);
        for (int i = 0; i < members.Length; i++)
        {
            hashes[i] = texts.HashOfPrefix(members[i], LengthOf(prefixes[i], members[i].Length)) + (prefixes[i] & 1);
        }

        _buckets.ValuesOf(hashes, buckets);
        for (int i = 0; i < members.Length; i++)
        {
            ranks[i] = Below(Count, (buckets[i] << _bucketShift) + offsets[i]);
        }
    }

    /// <summary>The length of a bucket's common prefix, from what is stored for one of its strings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long LengthOf(ulong prefix, long memberLength)
    {
        long stored = Below(memberLength + 1, prefix >> 1);
        return _countsFromEnd ? memberLength - stored : stored;
    }
}
