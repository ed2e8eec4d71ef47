using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>How a binary search reads its keys. Structs implement it, so that the timed search pays nothing for the counted one.</summary>
internal interface IKeyReads
{
    ReadOnlySpan<byte> this[int rank] { get; }
}

internal readonly struct PlainReads(PackedStrings keys) : IKeyReads
{
    public ReadOnlySpan<byte> this[int rank] => keys[rank];
}

internal readonly struct CountedReads(CountingKeys keys) : IKeyReads
{
    public ReadOnlySpan<byte> this[int rank] => keys.Read(rank, scratch: default);
}

/// <summary>A store that counts its reads, for one thread.</summary>
internal sealed class CountingKeys(PackedStrings keys) : IKeyStore
{
    public long Count => keys.Count;

    public long Reads { get; private set; }

    public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Reads++;
        return keys[(int)rank];
    }
}
