using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Payloads;

/// <summary>The values of an index, shard by shard. Ranks are those of the whole, and the caller checks them.</summary>
internal sealed class ValueStore(FileValues[] shards)
{
    private readonly ShardStarts _starts = new(shards.Select(shard => shard.Count));
    private ConcurrentDictionary<long, byte[]>? _lent;

    public FileValues[] Shards => shards;

    /// <inheritdoc cref="FileValues.Read"/>
    public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        int shard = _starts.ShardOf(rank);
        return shards[shard].Read(rank - _starts[shard], scratch);
    }

    /// <summary>A value whose address holds until the index is closed. One that had to be decoded is kept for that long, once.</summary>
    public ReadOnlySpan<byte> Lend(long rank) => shards[_starts.ShardOf(rank)].LieInPlace
        ? Read(rank, scratch: default)
        : LazyInitializer.EnsureInitialized(ref _lent).GetOrAdd(rank, static (rank, values) => Pinned(values.Read(rank, scratch: default)), this);

    private static byte[] Pinned(ReadOnlySpan<byte> value)
    {
        byte[] copy = GC.AllocateUninitializedArray<byte>(value.Length, pinned: true);
        value.CopyTo(copy);
        return copy;
    }
}

/// <summary>Values end to end in key order. Their offsets take about 2 + log2(mean length) bits each.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Nested structures own no memory.")]
internal sealed class PackedValues : FileValues
{
    private readonly Region _bytes;
    private readonly EliasFanoSequence _offsets;

    public PackedValues(IndexFile file, long count)
        : base(count)
    {
        _offsets = new EliasFanoSequence(new LayoutReader(file[SectionType.ValueOffsets]));
        IndexFormatException.ThrowIf(_offsets.Count != count + 1);
        _bytes = file[SectionType.Values];
    }

    public override bool LieInPlace => true;

    public ReadOnlySpan<byte> this[long rank]
    {
        get
        {
            (ulong start, ulong end) = _offsets.PairAt(rank);
            return _bytes.Bytes((long)start, (long)(end - start));
        }
    }

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => this[rank];
}
