using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines;

/// <summary>An engine with nothing to build, for a few keys that are soon replaced. Its answers are exact.</summary>
internal sealed class BinarySearchEngine(KeyStore store, long keyCount) : Engine(keyCount)
{
    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        long start = PlaceByBinarySearch(prefix, store).Rank, end = start;
        for (long high = KeyCount, probe = start; end < high; probe = (end + high) >>> 1)
        {
            (end, high) = store.StartsWith(probe, prefix) ? (probe + 1, high) : (end, probe);
        }

        return new RankRange(start, end);
    }

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys) => PlaceByBinarySearch(text, store);
}
