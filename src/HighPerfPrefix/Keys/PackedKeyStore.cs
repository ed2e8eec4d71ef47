using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>
/// Keys end to end in one section. A key's offset is a 64-bit base for its group of 64 keys plus a bit-packed
/// remainder, which takes 11 to 16 bits per key on typical sets. The two loads do not wait for each other, so a read
/// costs two cache misses in a row: the offset, then the key.
/// </summary>
internal sealed class PackedKeyStore : KeyStore
{
    public const int GroupShift = 6;

    private readonly Region _bytes;
    private readonly Region _bases;
    private readonly Region _remainders;
    private readonly Region _branches;
    private readonly int _width;

    /// <summary>A build also passes each key's <see cref="BranchBefore"/>, as 32 bits, which spares its passes most key reads.</summary>
    public PackedKeyStore(long count, Region bytes, Region offsets, Region branches = default)
    {
        var reader = new LayoutReader(offsets);
        Count = count;
        _bytes = bytes;
        _branches = branches;
        _width = (int)reader.ReadCount(PackedBits.MaxWidth);
        _bases = reader.ReadArray();
        _remainders = reader.ReadArray();
        IndexFormatException.ThrowIf(_bases.WordCount != (count >> GroupShift) + 1);
        IndexFormatException.ThrowIf(_remainders.Length != PackedBits.BytesFor(count + 1, _width) + PackedBits.PaddingBytes);
    }

    public long Count { get; }

    public ReadOnlySpan<byte> this[long rank]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            IndexFormatException.ThrowIf((ulong)rank >= (ulong)Count);
            long start = OffsetOf(rank);
            return _bytes.Bytes(start, OffsetOf(rank + 1) - start);
        }
    }

    /// <summary>The <see cref="BranchCode"/> between a key, not the first, and the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint BranchBefore(long rank) => _branches.Length > 0 ? _branches.Read<uint>(rank * sizeof(uint)) : CompareWithPrevious(rank);

    /// <summary>The bytes that a key, not the first, shares with the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SharedBefore(long rank) => (int)((BranchBefore(rank) - 1) / BranchCode.PerByte);

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        // A group's first key needs no remainder, and so starts to load one miss earlier.
        _bytes.PrefetchPair(BaseOf(rank));
        return this[rank];
    }

    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix) => Read(rank, scratch: default).StartsWith(prefix);

    public override Parting Compare(long rank, ReadOnlySpan<byte> text) => Parting.Of(Read(rank, scratch: default), text);

    /// <summary>The total length of a range within the keys, which keeps the reads in bounds.</summary>
    public long BytesIn(RankRange ranks) => OffsetOf(ranks.End) - OffsetOf(ranks.Start);

    // Touching the pages around the keys starts their address translation, which is half the cost of a miss.
    public override void Anticipate(RankRange likely)
    {
        long remainders = (likely.Start * _width) >> 3;
        _remainders.PrefetchPair(remainders);
        _remainders.PrefetchPair(remainders + 128);
        long first = BaseOf(likely.Start);
        _bytes.Prefetch(first + 2048);
        _bytes.Prefetch(first + 6144);
    }

    public override void Prefetch(ReadOnlySpan<long> ranks)
    {
        foreach (long rank in ranks)
        {
            _bases.Prefetch((rank >> GroupShift) * sizeof(long));
            _remainders.Prefetch((rank * _width) >> 3);
        }

        foreach (long rank in ranks)
        {
            _bytes.PrefetchPair(OffsetOf(rank));
        }
    }

    private uint CompareWithPrevious(long rank)
    {
        ReadOnlySpan<byte> previous = this[rank - 1], key = this[rank];
        return (uint)BranchCode.Between(previous, key, previous.CommonPrefixLength(key));
    }

    // The constructor checked that both arrays reach rank Count, and engines return no rank above it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long BaseOf(long rank) => _bases.ReadUnchecked<long>((rank >> GroupShift) * sizeof(long));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long OffsetOf(long rank) => BaseOf(rank) + (long)PackedBits.ReadUnchecked(_remainders, rank * _width, _width);
}
