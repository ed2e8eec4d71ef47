namespace HighPerfPrefix.Engines.Sharded;

// Many queries at once.
internal sealed partial class ShardedEngine
{
    /// <summary>Local shards take one query at a time, since neighbouring queries seldom share a shard. Their key reads still overlap.</summary>
    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs) =>
        areRemote ? LocateRemotely(prefixes, first, ranges, wantsProofs) : base.LocateWeak(prefixes, first, ranges, wantsProofs);

    private static ulong AskTogether(Shard shard, List<int> queries, byte[][] texts, RankRange[] answers, bool wantsProofs)
    {
        int end = 0;
        int[] offsets = [0, .. queries.Select(query => end += texts[query].Length)];
        byte[] bytes = [.. queries.SelectMany(query => texts[query])];
        var within = new RankRange[queries.Count];
        ulong proven = shard.Engine.LocateWeak(new KeyBatch(bytes, offsets), first: 0, within, wantsProofs), provenInGroup = 0;
        for (int i = 0; i < within.Length; i++)
        {
            answers[queries[i]] = new RankRange(shard.Ranks.Start + within[i].Start, shard.Ranks.Start + within[i].End);
            provenInGroup |= ((proven >> i) & 1) << queries[i];
        }

        return provenInGroup;
    }

    /// <summary>Each shard gets its queries as one batch, so it can join its reads, and the shards open and read at the same time.</summary>
    private ulong LocateRemotely(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs)
    {
        byte[][] texts = new byte[ranges.Length][];
        var answers = new RankRange[ranges.Length];
        Dictionary<Shard, List<int>> queriesOf = [];
        List<Action> work = [];
        ulong proven = 0;
        for (int i = 0; i < texts.Length; i++)
        {
            int query = i;
            byte[] text = texts[query] = prefixes[first + query].ToArray();
            (int number, bool goesOn) = _bounds.Find(text);
            if (!goesOn && OnlyShardOf(text, out _) is Shard shard)
            {
                queriesOf.TryAdd(shard, []);
                queriesOf[shard].Add(query);
            }
            else
            {
                // Even an empty answer that is proven must start at the prefix's rank.
                long rank = number < shards.Length ? shards[number].Ranks.Start : KeyCount;
                work.Add(() => answers[query] = LocateWeak(text) is { IsEmpty: false } found ? found : new RankRange(rank, rank));
                proven |= 1UL << query;
            }
        }

        foreach ((Shard shard, List<int> queries) in queriesOf)
        {
            work.Add(() => proven |= AskTogether(shard, queries, texts, answers, wantsProofs));
        }

        Waits.Overlap(work);
        answers.CopyTo(ranges);
        return proven;
    }
}
