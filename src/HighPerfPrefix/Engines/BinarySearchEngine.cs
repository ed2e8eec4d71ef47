using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines;

/// <summary>An engine with nothing to build, for a few keys that are soon replaced. Its answers are exact.</summary>
/// <param name="store">The keys.</param>
/// <param name="within">The ranks that it searches.</param>
internal sealed class BinarySearchEngine(KeyStore store, RankRange within) : Engine(within.End)
{
    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        long start = PlaceByBinarySearch(prefix, store, within.Start).Rank, end = start;
        for (long high = KeyCount, probe = start; end < high; probe = (end + high) >>> 1)
        {
            (end, high) = store.StartsWith(probe, prefix) ? (probe + 1, high) : (end, probe);
        }

        return new RankRange(start, end);
    }

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys) => PlaceByBinarySearch(text, store, within.Start);

    /// <summary>A walk searches again for each child, so it gets an engine of just the prefix's keys.</summary>
    public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice) =>
        LocateWeak(prefix) is var ranks && ranks == within
            ? base.Walk(prefix, automaton, keys, ref slice)
            : new BinarySearchEngine(store, ranks).Walk(prefix, automaton, keys, ref slice);
}
