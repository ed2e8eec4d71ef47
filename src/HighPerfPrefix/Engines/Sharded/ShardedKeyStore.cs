using HighPerfPrefix.Bits;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Sharded;

/// <summary>The shards' keys, by their ranks in the whole.</summary>
internal sealed class ShardedKeyStore(Shard[] shards, bool listsThroughReader) : KeyStore
{
    // The last shard takes any rank past the others.
    private readonly long[] _lastRanks = [.. shards.SkipLast(1).Select(shard => shard.Ranks.End - 1), long.MaxValue];

    public override bool ListsThroughReader => listsThroughReader;

    public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch)
    {
        Shard shard = ShardOf(rank);
        return shard.Keys.Read(rank - shard.Ranks.Start, scratch);
    }

    public override bool StartsWith(long rank, ReadOnlySpan<byte> prefix)
    {
        Shard shard = ShardOf(rank);
        return shard.Keys.StartsWith(rank - shard.Ranks.Start, prefix);
    }

    public override Mismatch Compare(long rank, ReadOnlySpan<byte> text)
    {
        Shard shard = ShardOf(rank);
        return shard.Keys.Compare(rank - shard.Ranks.Start, text);
    }

    public override void Prefetch(ReadOnlySpan<long> ranks)
    {
        // A manifest of empty shards has none left to ask.
        foreach (long rank in shards.Length > 0 ? ranks : [])
        {
            Shard shard = ShardOf(rank);
            shard.Keys.Prefetch([rank - shard.Ranks.Start]);
        }
    }

    public override KeyReader OpenReader(RankRange page, bool descending) => new Reader(this, page, descending);

    private Shard ShardOf(long rank) => shards[Branchless.CountBelow<long>(_lastRanks, rank)];

    private sealed class Reader(ShardedKeyStore keys, RankRange page, bool descending) : KeyReader
    {
        private RankRange _ranks;
        private KeyReader? _current;

        public override ReadOnlySpan<byte> Read(long rank)
        {
            if (_current is null || !_ranks.Contains(rank))
            {
                // A remote shard may fail to open, or suspend the query. The reader and its ranks must still belong together then.
                Shard shard = keys.ShardOf(rank);
                RankRange ranks = shard.Ranks;
                var within = new RankRange(Math.Max(page.Start, ranks.Start) - ranks.Start, Math.Min(page.End, ranks.End) - ranks.Start);
                (_current, _ranks) = (shard.Keys.OpenReader(within, descending), ranks);
            }

            return _current.Read(rank - _ranks.Start);
        }
    }
}
