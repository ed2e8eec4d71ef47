namespace HighPerfPrefix.Payloads;

/// <summary>The first rank of each shard that holds an index's weights and values. An index in one file is its own only shard.</summary>
internal readonly struct ShardStarts
{
    private readonly long[] _starts;

    public ShardStarts(IEnumerable<long> keyCounts)
    {
        long end = 0;
        _starts = [.. keyCounts.Select(count => (end += count) - count)];
    }

    public long this[int shard] => _starts[shard];

    /// <summary>The shard of a rank, or the last one for the rank after the last key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ShardOf(long rank)
    {
        int found = _starts.Length == 1 ? 0 : _starts.AsSpan().BinarySearch(rank);
        return found >= 0 ? found : ~found - 1;
    }
}
