using HighPerfPrefix.Keys;

namespace HighPerfPrefix.Engines.Sharded;

/// <summary>
/// Joins indexes over disjoint key ranges. A binary search of their first and last keys finds the shards at the two
/// ends of a prefix's range, and only those are asked, so read counts are those of one index.
/// </summary>
internal sealed class ShardedEngine(Shard[] shards, long keyCount) : Engine(keyCount)
{
    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        int first = CountEndingBelow(prefix);
        if (first == shards.Length)
        {
            return default;
        }

        // A shard that holds either end of the range holds a key with the prefix, so its weak answer is right.
        RankRange ranks = LocateIn(shards[first], prefix);
        if (first + 1 < shards.Length && shards[first + 1].FirstKey.AsSpan().StartsWith(prefix))
        {
            ranks = ranks with { End = LocateIn(shards[LastStartingWith(prefix, first + 1)], prefix).End };
        }

        return ranks;
    }

    // Neighbouring queries seldom share a shard, so they go one at a time. Their key reads still overlap.
    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges)
    {
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = LocateWeak(prefixes[first + i]);
        }

        return 0;
    }

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        int number = CountEndingBelow(text);
        if (number == shards.Length)
        {
            return new Placement(KeyCount, IsKey: false);
        }

        Shard shard = shards[number];
        Placement within = shard.Engine.Place(text, shard.Keys);
        return within with { Rank = shard.Ranks.Start + within.Rank };
    }

    private static RankRange LocateIn(Shard shard, ReadOnlySpan<byte> prefix)
    {
        RankRange within = shard.Engine.LocateWeak(prefix);
        return new RankRange(shard.Ranks.Start + within.Start, shard.Ranks.Start + within.End);
    }

    private int CountEndingBelow(ReadOnlySpan<byte> text)
    {
        (int low, int high) = (0, shards.Length);
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = shards[middle].LastKey.AsSpan().SequenceCompareTo(text) < 0 ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The last shard whose first key starts with the prefix, given one that does.</summary>
    private int LastStartingWith(ReadOnlySpan<byte> prefix, int known)
    {
        for (int beyond = shards.Length; known + 1 < beyond;)
        {
            int middle = (known + beyond) >>> 1;
            (known, beyond) = shards[middle].FirstKey.AsSpan().StartsWith(prefix) ? (middle, beyond) : (known, middle);
        }

        return known;
    }
}
