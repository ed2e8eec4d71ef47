using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Sharded;

/// <summary>
/// Joins indexes over disjoint key ranges. A binary search of their first and last keys finds the shards at the two
/// ends of a prefix's range, and only those are asked, so read counts are those of one index.
/// </summary>
/// <remarks>A remote shard is costly to open, so it is not asked what its first and last keys can tell.</remarks>
internal sealed partial class ShardedEngine(Shard[] shards, long keyCount, bool areRemote) : Engine(keyCount)
{
    private readonly ShardBounds _bounds = new(shards);

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) =>
        OnlyShardOf(prefix, out RankRange ranks) is Shard shard ? shard.InWhole(shard.Engine.LocateWeak(prefix)) : ranks;

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, out bool isProven)
    {
        isProven = false;
        if (OnlyShardOf(prefix, out RankRange ranks) is Shard shard)
        {
            // An empty range loses its place on the way into the whole, so it proves nothing there.
            ranks = shard.InWhole(shard.Engine.LocateWeak(prefix, out isProven));
            isProven &= !ranks.IsEmpty;
            return ranks;
        }

        isProven = !ranks.IsEmpty;
        return ranks;
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, KeyStore keys) =>
        OnlyShardOf(prefix, out RankRange ranks) is Shard shard ? shard.InWhole(shard.Engine.LocateWeak(prefix, shard.Keys)) : ranks;

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) =>
        OnlyShardOf(prefix, out RankRange ranks) is Shard shard ? shard.InWhole(shard.Engine.Locate(prefix, shard.Keys)) : ranks;

    public override long Count(ReadOnlySpan<byte> prefix, KeyStore keys) =>
        OnlyShardOf(prefix, out RankRange ranks) is Shard shard ? shard.Engine.Count(prefix, shard.Keys) : ranks.Count;

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        int number = _bounds.Find(text).First;
        if (number == shards.Length)
        {
            return new Placement(KeyCount, IsKey: false);
        }

        Shard shard = shards[number];
        if (areRemote && text.SequenceCompareTo(shard.FirstKey) is <= 0 and int order)
        {
            return new Placement(shard.Ranks.Start, IsKey: order == 0);
        }

        Placement within = shard.Engine.Place(text, shard.Keys);
        return within with { Rank = shard.Ranks.Start + within.Rank };
    }

    // A subtree that spans shards is met once in each.
    public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice)
    {
        bool goesOn = true;
        for (int first = _bounds.Find(prefix).First, number = first; goesOn && number < shards.Length; number++)
        {
            Shard shard = shards[number];
            if (number > first && !shard.FirstKey.AsSpan().StartsWith(prefix))
            {
                break;
            }

            slice.Origin = shard.Ranks.Start;
            goesOn = slice.Next >= shard.Ranks.Count || (shard.Engine.Walk(prefix, automaton, shard.Keys, ref slice) && slice.Pass(shard.Ranks.Count));
        }

        slice.Origin = 0;
        return goesOn;
    }

    /// <summary>Whether none or all of a shard's keys have a prefix that is not above its last. If all do, it sets the ranks.</summary>
    private static bool IsSettledByBounds(Shard shard, ReadOnlySpan<byte> prefix, ref RankRange ranks)
    {
        if (!shard.FirstKey.AsSpan().StartsWith(prefix))
        {
            return prefix.SequenceCompareTo(shard.FirstKey) < 0;
        }

        ranks = shard.LastKey.AsSpan().StartsWith(prefix) ? shard.Ranks : default;
        return !ranks.IsEmpty;
    }

    /// <summary>The one shard that must be asked about the prefix. If there is none, or several, it returns null and the exact ranks.</summary>
    private Shard? OnlyShardOf(ReadOnlySpan<byte> prefix, out RankRange ranks)
    {
        ranks = default;
        (int first, bool goesOn) = _bounds.Find(prefix);
        if (!goesOn)
        {
            return first == shards.Length || (areRemote && IsSettledByBounds(shards[first], prefix, ref ranks)) ? null : shards[first];
        }

        // The shards at both ends hold a key with the prefix, so their weak answers are right.
        (Shard left, Shard right) = (shards[first], shards[_bounds.LastStartingWith(prefix, first + 1)]);
        ranks = new RankRange(
            left.FirstKey.AsSpan().StartsWith(prefix) ? left.Ranks.Start : left.Ranks.Start + left.Engine.LocateWeak(prefix).Start,
            right.LastKey.AsSpan().StartsWith(prefix) ? right.Ranks.End : right.Ranks.Start + right.Engine.LocateWeak(prefix).End);
        return null;
    }
}
