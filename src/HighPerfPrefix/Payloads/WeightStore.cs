using HighPerfPrefix.Format;

namespace HighPerfPrefix.Payloads;

/// <summary>The weights of an index: a <see cref="WeightTree"/> for each shard. Ranks are those of the whole, and the caller checks them.</summary>
internal sealed class WeightStore
{
    private readonly WeightTree[] _trees;
    private readonly ShardStarts _starts;
    private readonly long[] _totalsBefore;

    public WeightStore(IndexFile[] shards)
    {
        _trees = Array.ConvertAll(shards, shard => new WeightTree(shard, shard.Header.KeyCount));
        _starts = new ShardStarts(_trees.Select(tree => tree.Count));
        _totalsBefore = new long[shards.Length + 1];
        for (int shard = 0; shard < shards.Length; shard++)
        {
            long total = _trees[shard].TotalBefore(_trees[shard].Count);
            _totalsBefore[shard + 1] = _totalsBefore[shard] + total;
            IndexFormatException.ThrowIf((total | _totalsBefore[shard + 1]) < 0);
        }
    }

    public long Total => _totalsBefore[^1];

    public long this[long rank]
    {
        get
        {
            int shard = _starts.ShardOf(rank);
            return _trees[shard][rank - _starts[shard]];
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
        for (int shard = _starts.ShardOf(ranks.Start); shard < _trees.Length && _starts[shard] < ranks.End; shard++)
        {
            (WeightTree tree, long first) = (_trees[shard], _starts[shard]);
            tree.Nominate(new RankRange(Math.Max(ranks.Start - first, 0), Math.Min(ranks.End - first, tree.Count)), first, best, cancellationToken);
        }

        best.Sort(cancellationToken);
        foreach (ref WeightedRank result in results)
        {
            result = result with { Rank = result.Rank >> WeightTree.LevelBits };
        }

        return results.Length;
    }

    private long TotalBefore(long rank)
    {
        int shard = _starts.ShardOf(rank);
        return _totalsBefore[shard] + _trees[shard].TotalBefore(rank - _starts[shard]);
    }
}
