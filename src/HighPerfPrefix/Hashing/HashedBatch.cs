using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Hashing;

/// <summary>A few strings of a batch, each after its one pass of hashing.</summary>
internal readonly ref struct HashedBatch
{
    private readonly PrefixHasher _hasher;
    private readonly KeyBatch _strings;
    private readonly int _first;
    private readonly Span<PrefixHashes> _sums;

    /// <summary>Hashes as many strings, from number <paramref name="first"/> on, as there are sums.</summary>
    public HashedBatch(PrefixHasher hasher, KeyBatch strings, int first, Span<PrefixHashes> sums)
    {
        _hasher = hasher;
        _strings = strings;
        _first = first;
        _sums = sums;
        for (int i = 0; i < sums.Length; i++)
        {
            HashedString.Prepare(hasher, new BitString(strings[first + i]), out sums[i]);
        }
    }

    public int Count => _sums.Length;

    public HashedString this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_hasher, new BitString(_strings[_first + index]), ref _sums[index]);
    }
}
