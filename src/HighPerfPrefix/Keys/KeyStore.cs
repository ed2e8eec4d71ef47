namespace HighPerfPrefix.Keys;

/// <summary>Where an index reads its keys.</summary>
internal abstract class KeyStore
{
    /// <inheritdoc cref="IKeyStore.Read"/>
    public abstract ReadOnlySpan<byte> Read(long rank, Span<byte> scratch);

    /// <summary>Announces that one of these keys is about to be read, while the engine still finds out which. Most such ranges are short.</summary>
    public virtual void Anticipate(RankRange likely)
    {
    }

    /// <summary>Announces that these keys are about to be read. A rank may be one past the last.</summary>
    public virtual void Prefetch(ReadOnlySpan<long> ranks)
    {
    }
}

/// <summary>Stack room for one key read.</summary>
[InlineArray(1024)]
internal struct KeyScratch
{
    private byte _first;
}

/// <summary>The caller's own store.</summary>
internal sealed class CallerKeyStore(IKeyStore keys) : KeyStore
{
    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => keys.Read(rank, scratch);
}
