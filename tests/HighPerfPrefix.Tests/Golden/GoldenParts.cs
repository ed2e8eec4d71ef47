using System.Globalization;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Golden.AnswerSheet;
using static HighPerfPrefix.Tests.Golden.GoldenKeys;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>The golden files of the parts that can be saved on their own.</summary>
internal static class GoldenParts
{
    private static readonly SortedKeys FewKeys = new(Few.Select(KeySets.Utf8));

    public static GoldenFile[] All =>
    [
        GoldenFile.Of(
            "bit-vector",
            OfFlags,
            _ => BitVector.Build(Pack(Flags), Flags.Length),
            path => BitVector.Open(path),
            (bits, position) => AskBit(bits, Number(position))),
        GoldenFile.Of("packed-array", OfValues, _ => PackedArray.Build(Values), path => PackedArray.Open(path), (array, i) => array[Number(i)]),
        GoldenFile.Of("compressed-list", OfValues, _ => CompressedList.Build(Values), path => CompressedList.Open(path), (list, i) => list[Number(i)]),
        GoldenFile.Of(
            "elias-fano",
            OfAscendingValues,
            _ => EliasFanoSequence.Build(Ascending),
            path => EliasFanoSequence.Open(path),
            (list, i) => (list[Number(i)], list.Rank(list[Number(i)]))),
        GoldenFile.Of(
            "static-function",
            OfKeyedValues,
            _ => StaticFunction.Build(Few, Values),
            path => StaticFunction.Open(path),
            (function, key) => function[key]),
        Compressed("compressed-function", OfKeyedValues, Values),
        Compressed("compressed-function-skewed", OfSkewedValues, Skewed),
        GoldenFile.Of(
            "relative-dictionary",
            OfMembers,
            _ => RelativeDictionary.Build(Few, Flags.AsSpan(0, Few.Length)),
            path => RelativeDictionary.Open(path),
            (set, key) => set.Contains(key)),
        GoldenFile.Of(
            "perfect-hash",
            OfSlots,
            _ => MinimalPerfectHash.Build(Few),
            path => MinimalPerfectHash.Open(path),
            (hash, keys) => string.Join(' ', keys.Split(' ').Select(key => hash[key]).Order())),
        Monotone("monotone-hash-constant-time", MonotoneHashKind.ConstantTime),
        Monotone("monotone-hash-zfast", MonotoneHashKind.ZFast),
        GoldenFile.Of("hollow-zfast-trie", OfNameLengths, _ => HollowZFastTrie.Build(Batch(FewKeys)), path => HollowZFastTrie.Open(path), AskNameLength),
        GoldenFile.Of("constant-time-map", OfNameLengths, _ => ConstantTimeMap.Build(Batch(FewKeys)), path => ConstantTimeMap.Open(path), AskNameLength),
        Locator("range-locator", _ => RangeLocator.Build(Batch(FewKeys))),
        Locator("range-locator-anchored", SaveLocatorOfAnIndex),
        GoldenFile.Of(
            "approximate-counter",
            OfEstimates,
            _ => ApproximateCounter.Build(Few, ErrorBound),
            path => ApproximateCounter.Open(path),
            (counter, prefix) => counter.Count(prefix)),
    ];

    private static GoldenFile Compressed(string name, AnswerSheet sheet, ulong[] values) =>
        GoldenFile.Of(name, sheet, _ => CompressedFunction.Build(Few, values), path => CompressedFunction.Open(path), (function, key) => function[key]);

    private static GoldenFile Locator(string name, Func<string, RangeLocator> build) =>
        GoldenFile.Of(name, OfNames, build, path => RangeLocator.Open(path), (locator, text) => locator.Locate(KeySets.Utf8(text)));

    private static RangeLocator SaveLocatorOfAnIndex(string path)
    {
        using PrefixIndex index = Indexes.Build(FewKeys, new BuildOptions { Engine = IndexEngine.ZFast });
        index.Locator.Save(path);
        return RangeLocator.Open(File.ReadAllBytes(path));
    }

    private static GoldenFile Monotone(string name, MonotoneHashKind kind) =>
        GoldenFile.Of(
            name,
            OfDeepRanks,
            _ => MonotoneHash.Build(Batch(Deep), kind),
            path => MonotoneHash.Open(path),
            (hash, key) => hash.Rank(Convert.FromHexString(key)));

    // Selecting by the rank must lead back to the position.
    private static (bool, long, long) AskBit(BitVector bits, long position) =>
        (bits[position], bits.Rank(position), bits[position] ? bits.Select(bits.Rank(position)) : bits.SelectZero(position - bits.Rank(position)));

    private static object AskNameLength(ExitNodeMap map, string prefix) => map.NameLength(KeySets.Utf8(prefix));

    private static long Number(string text) => long.Parse(text, CultureInfo.InvariantCulture);

    private static ulong[] Pack(bool[] flags) =>
        [.. flags.Chunk(64).Select(word => word.Select((flag, bit) => flag ? 1UL << bit : 0).Aggregate((all, one) => all | one))];

    private static KeyBatch Batch(SortedKeys keys) => new PackedQueries([.. keys.Select(keys.Answer)]).Batch;
}
