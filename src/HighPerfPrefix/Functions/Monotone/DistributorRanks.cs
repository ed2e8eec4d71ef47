using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>
/// Monotone hashing in O(log |x|) time and O(log log ℓ) bits per string. The strings are cut into buckets of a few
/// times log L, and the last of each is its delimiter. A z-fast trie of the delimiters finds a string's exit node, one
/// stored bit says on which side the string leaves it, and the delimiters below that end of the node count the bucket.
/// </summary>
/// <remarks>
/// Strings longer than ℓ log n would widen every entry. There are at most n / log n of them, so their ranks are stored
/// outright, and a bit vector says which ranks are left to the short ones. It is empty when no string is long.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class DistributorRanks : MonotoneRanks
{
    private readonly long _longestShort;
    private readonly StaticFunction _longRanks;
    private readonly BitVector _isLong;

    private readonly int _bucketShift;
    private readonly SignedZFastTrie _trie;
    private readonly RelativeDictionary _mistaken;
    private readonly StaticFunction _corrections;
    private readonly StaticFunction _places;
    private readonly BoundaryRanks _buckets;

    public DistributorRanks(LayoutReader layout)
        : base(layout)
    {
        _longestShort = layout.ReadCount();
        _longRanks = new StaticFunction(layout);
        _isLong = new BitVector(layout);
        _bucketShift = (int)layout.ReadCount(MaxBucketShift);
        _trie = new SignedZFastTrie(layout);
        _mistaken = new RelativeDictionary(layout);
        _corrections = new StaticFunction(layout);
        _places = new StaticFunction(layout);
        _buckets = new BoundaryRanks(new LcpRanks(layout), layout);
    }

    /// <summary>The end of its exit node at which a string leaves the delimiters' trie.</summary>
    public static BitString ExitBoundary(BitString member, long nameLength, bool exitsRight) =>
        exitsRight ? member.Prefix(nameLength).Successor(trimsBits: true) : member.Prefix(nameLength);

    public override void Prefetch(ulong hash)
    {
        _places.Prefetch(hash);
        _mistaken.Prefetch(hash);
    }

    public override long RankOf(in HashedString text, scoped in BitString member, ulong hash)
    {
        if (member.Length > _longestShort)
        {
            return Below(Count, _longRanks.ValueOf(hash));
        }

        // The search comes first: it reads small tables while the prefetched ones arrive.
        long nameLength = _trie.NameLength(text, member);
        if (_mistaken.Holds(hash))
        {
            nameLength = Below(member.Length + 1, _corrections.ValueOf(hash));
        }

        ulong place = _places.ValueOf(hash);
        BitString boundary = ExitBoundary(member, nameLength, exitsRight: (place & 1) != 0);
        long bucket = _buckets.Find(text, boundary, text.HashOf(boundary)).KeysBelow;
        return RankInBucket(bucket, place);
    }

    public override void RanksOf(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> members, scoped Span<long> ranks)
    {
        Span<ulong> hashes = (stackalloc ulong[HashedBatch.MaxCount])[..members.Length];
        Span<ulong> isMistaken = stackalloc ulong[HashedBatch.MaxCount], places = stackalloc ulong[HashedBatch.MaxCount];
        Span<int> nameLengths = stackalloc int[HashedBatch.MaxCount];
        Span<Excerpt> boundaries = (stackalloc Excerpt[HashedBatch.MaxCount])[..members.Length];
        texts.HashesOf(members, hashes);
        _mistaken.AnswersFor(hashes, isMistaken);
        _places.ValuesOf(hashes, places);
        _trie.NameLengths(texts, members, nameLengths);
        for (int i = 0; i < members.Length; i++)
        {
            long nameLength = isMistaken[i] == 0 ? nameLengths[i] : Below(members[i].Length + 1, _corrections.ValueOf(hashes[i]));
            boundaries[i] = texts.Prefix(members[i], nameLength);
        }

        ulong exitsRight = 0;
        for (int i = 0; i < members.Length; i++)
        {
            exitsRight |= (places[i] & 1) << i;
        }

        for (; exitsRight != 0; exitsRight &= exitsRight - 1)
        {
            ref Excerpt boundary = ref boundaries[BitOperations.TrailingZeroCount(exitsRight)];
            boundary = Excerpt.Of(boundary.Text, texts.BitsOf(boundary).Successor(trimsBits: true));
        }

        _buckets.Find(texts, boundaries, ranks);
        for (int i = 0; i < members.Length; i++)
        {
            ranks[i] = members[i].Length > _longestShort ? Below(Count, _longRanks.ValueOf(hashes[i])) : RankInBucket(ranks[i], places[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long RankInBucket(long bucket, ulong place)
    {
        ulong amongShort = (ulong)(bucket << _bucketShift) + (place >> 1);
        return Below(Count, _isLong.ZeroCount == 0 ? amongShort : (ulong)_isLong.PositionOfZero(Below(_isLong.ZeroCount, amongShort)));
    }
}
