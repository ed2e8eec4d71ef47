using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Stores.Packed;

/// <summary>
/// Keys end to end in one section. A key's offset is a 64-bit base for its group of 64 keys plus a bit-packed
/// remainder, which takes 11 to 16 bits per key on typical sets. Each group has a 65th remainder for its end. The bases are
/// few enough to stay cached and tell roughly where a key lies, so its load need not wait for the remainder's.
/// </summary>
internal sealed class PackedKeyStore : KeyStore
{
    public const int GroupShift = 6;
    public const int GroupKeys = 1 << GroupShift;

    /// <summary>A query seldom compares more of a long key.</summary>
    private const int MostAnnouncedBytes = 4096;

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
        Disk = MappedFile.MayOutgrowMemory(bytes.Length) ? new DiskWatch() : null;
        _width = (int)reader.ReadCount(PackedBits.MaxWidth);
        _bases = reader.ReadArray();
        _remainders = reader.ReadArray();
        IndexFormatException.ThrowIf(_bases.WordCount != (count >> GroupShift) + 2);
        IndexFormatException.ThrowIf(_remainders.Length != PackedBits.BytesFor(RemainderOf(count) + 1, _width) + PackedBits.PaddingBytes);
    }

    public long Count { get; }

    public ReadOnlySpan<byte> this[long rank]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            IndexFormatException.ThrowIf((ulong)rank >= (ulong)Count);
            (long start, long length) = PlaceOf(rank);
            return _bytes.Bytes(start, length);
        }
    }

    /// <summary>The <see cref="BranchCode"/> between a key, not the first, and the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint BranchBefore(long rank) => _branches.Length > 0 ? _branches.Read<uint>(rank * sizeof(uint)) : CompareWithPrevious(rank);

    /// <summary>The bytes that a key, not the first, shares with the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SharedBefore(long rank) => (int)((BranchBefore(rank) - 1) / BranchCode.PerByte);

    /// <summary>
    /// Where the keys from <paramref name="start"/> on stop sharing more than <paramref name="shared"/> bytes, if a build's
    /// branch codes show that within <paramref name="most"/> keys. Otherwise the next rank.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SkipSubtree(long start, int shared, long most)
    {
        long next = (start + 1) * sizeof(uint);
        ReadOnlySpan<uint> branches = next >= _branches.Length ? []
            : MemoryMarshal.Cast<byte, uint>(_branches.Slice(next, Math.Min(most * sizeof(uint), _branches.Length - next)).AsSpan());
        return start + 1 + Math.Max(branches.IndexOfAnyInRange(0u, (uint)(shared + 1) * BranchCode.PerByte), 0);
    }

    /// <summary>The number of a key's remainder.</summary>
    public static long RemainderOf(long rank) => rank + (rank >> GroupShift);

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        IndexFormatException.ThrowIf((ulong)rank >= (ulong)Count);
        PrefetchLikelyPlace(rank);
        return this[rank];
    }

    // While the key's load misses the cache, the processor starts on the next query. The fewer instructions here, the further it gets.
    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix)
    {
        IndexFormatException.ThrowIf((ulong)rank >= (ulong)Count);
        PrefetchLikelyPlace(rank);
        (long start, long length) = PlaceOf(rank);
        if (Window.IsFast && prefix.Length <= Window.SizeInBytes && start >= 0 && start <= _bytes.Length - Window.SizeInBytes)
        {
            return Window.StartsWith(in _bytes.AtUnchecked(start), prefix) & (length >= prefix.Length);
        }

        return _bytes.Bytes(start, length).StartsWith(prefix);
    }

    public override Mismatch Compare(long rank, ReadOnlySpan<byte> text) => Mismatch.Of(Read(rank, scratch: default), text);

    public override KeyBatch ReadPacked(long first, Span<int> offsets)
    {
        offsets = offsets[..(int)Math.Min(offsets.Length, Count - first + 1)];
        long start = OffsetOf(first), length = OffsetOf(first + offsets.Length - 1) - start;
        if (length > int.MaxValue)
        {
            return default;
        }

        offsets[0] = 0;
        for (int i = 1; i < offsets.Length; i++)
        {
            long offset = OffsetOf(first + i) - start;
            IndexFormatException.ThrowIf(offset < offsets[i - 1] || offset > length);
            offsets[i] = (int)offset;
        }

        return new KeyBatch(_bytes.Bytes(start, length), offsets);
    }

    /// <summary>The total length of a range within the keys, which keeps the reads in bounds.</summary>
    public long BytesIn(RankRange ranks) => OffsetOf(ranks.End) - OffsetOf(ranks.Start);

    // Touching the pages around the keys loads their TLB entries early. That translation is half the cost of a cache miss.
    public override void Prefetch(RankRange likely)
    {
        long remainders = (RemainderOf(likely.Start) * _width) >> 3;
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
            _remainders.Prefetch((RemainderOf(rank) * _width) >> 3);
        }

        foreach (long rank in ranks)
        {
            _bytes.PrefetchPair(OffsetOf(rank));
        }
    }

    // A key's place is itself on the disk, so the places of all come first.
    public override void Announce(ReadOnlySpan<long> ranks)
    {
        foreach (long rank in ranks)
        {
            MappedFile.Announce(_remainders, (RemainderOf(rank) * _width) >> 3, 2 * sizeof(ulong));
        }

        foreach (long rank in ranks)
        {
            // A comparison may load a whole vector from the key's start.
            (long start, long length) = rank < Count ? PlaceOf(rank) : default;
            MappedFile.Announce(_bytes, start, Math.Clamp(length, Window.SizeInBytes, MostAnnouncedBytes));
        }
    }

    private uint CompareWithPrevious(long rank)
    {
        ReadOnlySpan<byte> previous = this[rank - 1], key = this[rank];
        return (uint)BranchCode.Between(previous, key, previous.CommonPrefixLength(key));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PrefetchLikelyPlace(long rank)
    {
        const int Slack = 24;
        long first = BaseOf(rank);
        _bytes.PrefetchPair(first + (((BaseOf(rank + GroupKeys) - first) * (rank & (GroupKeys - 1))) >> GroupShift) - Slack);
    }

    // The constructor checked that the remainders reach rank Count and the bases a group further. No caller goes beyond.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long BaseOf(long rank) => _bases.ItemUnchecked<long>(rank >> GroupShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long OffsetOf(long rank) => BaseOf(rank) + (long)PackedBits.ReadUnchecked(_remainders, RemainderOf(rank) * _width, _width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (long Start, long Length) PlaceOf(long rank)
    {
        int width = _width;
        long field = RemainderOf(rank) * (uint)width;
        long start = (long)PackedBits.ReadUnchecked(_remainders, field, width);
        return (BaseOf(rank) + start, (long)PackedBits.ReadUnchecked(_remainders, field + (uint)width, width) - start);
    }
}
