using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Functions.Monotone;

/// <summary>A monotone minimal perfect hash of bit strings, under a hasher that belongs to the structure around it.</summary>
internal abstract class MonotoneRanks(LayoutReader layout)
{
    /// <summary>The strings that one task of a builder hashes. Every bucket size divides it.</summary>
    public const int StringsPerTask = 1 << 14;

    /// <summary>Keeps a bucket's number, shifted by any stored amount, within 63 bits.</summary>
    protected const int MaxBucketShift = 8;

    public long Count { get; } = layout.ReadCount(BitVector.MaxLength);

    public static MonotoneRanks Read(LayoutReader layout) =>
        (MonotoneHashKind)layout.ReadCount(max: 1) == MonotoneHashKind.ConstantTime ? new LcpRanks(layout) : new DistributorRanks(layout);

    /// <summary>Returns false if hashes collide.</summary>
    public static bool TryWrite(LayoutWriter layout, SortedStrings strings, MonotoneHashKind kind, PrefixHasher hasher, BuildContext context)
    {
        if (!Enum.IsDefined(kind))
        {
            throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such kind of monotone hash.");
        }

        layout.WriteCount((long)kind);
        return kind == MonotoneHashKind.ConstantTime
            ? LcpRanksBuilder.TryWrite(layout, strings, hasher, context)
            : DistributorRanksBuilder.TryWrite(layout, strings, hasher, context);
    }

    /// <summary>Starts the reads that depend on a string's own hash alone, which go to the largest tables.</summary>
    public abstract void Prefetch(ulong hash);

    /// <summary>The rank of a member. Any other string gets some rank, or 0 if there is none.</summary>
    /// <param name="text">The string that <paramref name="member"/> was cut from.</param>
    /// <param name="member">The string to rank.</param>
    /// <param name="hash">Its hash.</param>
    public abstract long RankOf(in HashedString text, scoped in BitString member, ulong hash);

    /// <summary>The same for a few strings.</summary>
    public abstract void RanksOf(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> members, scoped Span<long> ranks);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static long Below(long limit, ulong value) => (long)Math.Min(value, (ulong)Math.Max(limit - 1, 0));
}
