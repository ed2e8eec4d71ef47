using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Engines.Changed;

/// <summary>What a file's sections hold, before any change.</summary>
internal sealed record BaseSet(Engine Engine, KeyStore Keys, WeightStore? Weights, FileValues? Values)
{
    public long Count => Engine.KeyCount;

    public Placement Place(ReadOnlySpan<byte> text) => Engine.Place(text, Keys);

    public long WeightAt(Placement place) => place.IsKey ? Weights?[place.Rank] ?? 0 : 0;

    /// <summary>The keys with a prefix. Even an empty answer starts at the prefix's rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankRange Locate(ReadOnlySpan<byte> prefix)
    {
        // An engine that is given such a store starts the read of its key early, which is worth a second search after a miss.
        if (Keys is PackedKeyStore)
        {
            return Engine.Locate(prefix, Keys) is { IsEmpty: false } ranks ? ranks : EmptyAt(Place(prefix).Rank);
        }

        return Engine.LocateWeak(prefix, out bool isProven) is var weak && isProven ? weak : Settle(prefix, weak);
    }

    /// <summary>The same from a weak answer.</summary>
    public RankRange Settle(ReadOnlySpan<byte> prefix, RankRange weak) =>
        Keys.Confirm(prefix, weak) is { IsEmpty: false } ranks ? ranks : EmptyAt(Engine.Place(prefix, weak, Keys).Rank);

    private static RankRange EmptyAt(long rank) => new(rank, rank);
}
