using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>What a file's sections hold, before any change.</summary>
internal sealed record BaseSet(Engine Engine, KeyStore Keys, WeightStore? Weights, FileValues? Values)
{
    public long Count => Engine.KeyCount;

    public Placement Place(ReadOnlySpan<byte> text) => Engine.Place(text, Keys);

    public long WeightAt(Placement place) => place.IsKey ? Weights?[place.Rank] ?? 0 : 0;

    /// <summary>Makes a weak answer exact. Even an empty one starts at the prefix's rank.</summary>
    public RankRange Settle(ReadOnlySpan<byte> prefix, RankRange weak) =>
        Keys.Confirm(prefix, weak) is { IsEmpty: false } ranks ? ranks : EmptyAt(Engine.Place(prefix, weak, Keys).Rank);

    private static RankRange EmptyAt(long rank) => new(rank, rank);
}
