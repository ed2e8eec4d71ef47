namespace HighPerfPrefix.Tests.Support;

/// <summary>A caller's store that counts its reads, for one thread. It uses the scratch room whenever the key fits.</summary>
internal sealed class CountingKeyStore(IReadOnlyList<byte[]> keys) : IKeyStore
{
    public long Count => keys.Count;

    public int Reads { get; private set; }

    public ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Reads++;
        byte[] key = keys[checked((int)rank)];
        return key.AsSpan().TryCopyTo(scratch) ? scratch[..key.Length] : key;
    }

    public int ReadsOf(Action query)
    {
        int before = Reads;
        query();
        return Reads - before;
    }
}
