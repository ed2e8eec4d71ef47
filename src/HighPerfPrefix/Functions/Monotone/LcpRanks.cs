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
        long stored = Below(member.Length + 1, prefix >> 1);
        long length = _countsFromEnd ? member.Length - stored : stored;
        ulong bucket = _buckets.ValueOf(text.HashOf(member.Prefix(length)) + (prefix & 1));
        return Below(Count, (bucket << _bucketShift) + _offsets.ValueOf(hash));
    }
}
