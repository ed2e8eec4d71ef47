using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Sharded;

/// <summary>One index of a sharded one. It is not empty, and all its keys lie between those of its neighbours.</summary>
/// <param name="ranks">Its keys' ranks in the whole.</param>
/// <param name="entry">What the manifest says of it.</param>
/// <param name="open">Gives its engine and its keys, whose ranks start at 0. A remote one is opened by the first call.</param>
internal sealed class Shard(RankRange ranks, ShardEntry entry, Func<(Engine Engine, KeyStore Keys)> open)
{
    private Engine? _engine;
    private KeyStore? _keys;

    public RankRange Ranks => ranks;

    public byte[] FirstKey { get; } = entry.FirstKey;

    public byte[] LastKey { get; } = entry.LastKey;

    public Engine Engine => _engine ??= open().Engine;

    public KeyStore Keys => _keys ??= open().Keys;

    /// <summary>Turns the shard's own ranks into those of the whole. No match is [0, 0) in both.</summary>
    public RankRange InWhole(RankRange within) => within.IsEmpty ? default : new(ranks.Start + within.Start, ranks.Start + within.End);
}
