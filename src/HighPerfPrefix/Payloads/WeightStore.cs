namespace HighPerfPrefix.Payloads;

/// <summary>The weights of an index: those of each shard. Ranks are those of the whole, and the caller checks them.</summary>
internal sealed class WeightStore
{
    private readonly FileWeights[] _shards;
    private readonly ShardStarts _starts;
    private readonly long[] _totalsBefore;

    public WeightStore(FileWeights[] shards)
    {
        _shards = shards;
        _starts = new ShardStarts(_shards.Select(weights => weights.Count));
        _totalsBefore = new long[shards.Length + 1];
        for (int shard = 0; shard < shards.Length; shard++)
        {
            long total = _shards[shard].TotalBefore(_shards[shard].Count);
            _totalsBefore[shard + 1] = _totalsBefore[shard] + total;
            IndexFormatException.ThrowIf((total | _totalsBefore[shard + 1]) < 0);
        }
    }

    public FileWeights[] Shards => _shards;

    public long Total => _totalsBefore[^1];

    public long this[long rank]
    {
        get
        {
            int shard = _starts.ShardOf(rank);
            return _shards[shard][rank - _starts[shard]];
        }
    }

    public long Sum(RankRange ranks)
    {
        long sum = ranks.IsEmpty ? 0 : TotalBefore(ranks.End) - TotalBefore(ranks.Start);
        IndexFormatException.ThrowIf(sum < 0);
        return sum;
    }

    public int Top(RankRange ranks, Span<WeightedRank> results, CancellationToken cancellationToken)
    {
        results = results[..(int)Math.Min(results.Length, ranks.Count)];
        if (results.IsEmpty)
        {
            return 0;
        }

        var best = new Shortlist(results);
        for (int shard = _starts.ShardOf(ranks.Start); shard < _shards.Length && _starts[shard] < ranks.End; shard++)
        {
            (FileWeights weights, long first) = (_shards[shard], _starts[shard]);
            weights.Nominate(new RankRange(Math.Max(ranks.Start - first, 0), Math.Min(ranks.End - first, weights.Count)), first, best, cancellationToken);
        }

        best.Sort(cancellationToken);
        foreach (ref WeightedRank result in results)
        {
            result = result with { Rank = result.Rank >> FileWeights.LevelBits };
        }

        return results.Length;
    }

    private long TotalBefore(long rank)
    {
        int shard = _starts.ShardOf(rank);
        return _totalsBefore[shard] + _shards[shard].TotalBefore(rank - _starts[shard]);
    }
}
