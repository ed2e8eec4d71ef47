using HighPerfPrefix.Alphabets;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Agreement;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>Every small set of bit strings, with every query.</summary>
public sealed class SmallSetTests
{
    public static TheoryData<IndexEngine> Engines => [IndexEngine.ZFast, IndexEngine.ConstantTime];

    /// <summary>Anchors are the same in both engines, and the paper's locators are not.</summary>
    public static TheoryData<IndexEngine, bool> Layouts => [(IndexEngine.ZFast, true), (IndexEngine.ZFast, false), (IndexEngine.ConstantTime, false)];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void EveryPrefixOfEveryPrefixFreeSetIsFound(IndexEngine engine, bool anchors) =>
        Assert.Equal(139_298, Sets(BitText.All(longest: 4)[1..], most: 4, prefixFree: true).Sum(keys => CheckPrefixes(keys, engine, anchors)));

    [Theory]
    [MemberData(nameof(Layouts))]
    public void EveryPrefixIsFoundWhereKeysPrefixOthers(IndexEngine engine, bool anchors) =>
        Assert.InRange(Sets(BitText.All(longest: 3), most: 4, prefixFree: false).Sum(keys => CheckPrefixes(keys, engine, anchors)), 10_000, int.MaxValue);

    [Theory]
    [MemberData(nameof(Engines))]
    public void EveryRangeIsScannedWithTwoReadsBeyondItsKeys(IndexEngine engine)
    {
        (string Text, byte[] Bits)[] ends = [.. BitText.All(longest: 3).Select(end => (end, BitText.Pack(end)))];
        foreach (string[] keys in Sets(BitText.All(longest: 3), most: 3, prefixFree: false))
        {
            using IndexFile file = BitPrefixIndexBuilder.Write(
                keys.Select(key => (BitText.Pack(key), key.Length, (byte[])[])), new BuildOptions { Engine = engine, MaxThreads = 1 }, Indexes.Token);
            var search = new PaperEngine(file);
            var store = new CountedKeys(keys);
            foreach (((string from, byte[] fromBits), (string to, byte[] toBits)) in ends.SelectMany(_ => ends, (lower, upper) => (lower, upper)))
            {
                RankRange expected = BitText.RangeWhere(keys, key => string.CompareOrdinal(from, key) <= 0 && string.CompareOrdinal(key, to) <= 0);
                (RankRange Found, int Reads) Scan(long limit)
                {
                    store.Reads = 0;
                    return (RangeScan.Between(search, store, new(fromBits, from.Length), new(toBits, to.Length), limit), store.Reads);
                }

                ((RankRange all, int readsForAll), (RankRange any, int readsForAny)) = (Scan(long.MaxValue), Scan(1));
                Expect((expected, expected.IsEmpty), (all, any.IsEmpty), (from, to));
                Expect(true, readsForAll <= expected.Count + 2 && readsForAny <= 2, (from, to));
            }
        }
    }

    /// <summary>Checks every prefix, and counts those that are not empty, as the paper's Algorithm 1 takes them.</summary>
    private static int CheckPrefixes(string[] keys, IndexEngine engine, bool anchors)
    {
        using BitPrefixIndex index = BitText.Build(keys, new BuildOptions { Engine = engine, UsesAnchors = anchors, MaxThreads = 1 });
        Expect(anchors, index.Locator.Ranges is AnchoredRanges, engine);
        string set = string.Join(' ', keys);
        string[] prefixes = [.. BitText.Prefixes(keys)];
        Array.ForEach(prefixes, prefix => Expect(BitText.RangeOf(keys, prefix), index.LocateWeak(prefix), (set, prefix)));
        return prefixes.Count(prefix => prefix.Length > 0);
    }

    /// <summary>The sorted sets of 1 to <paramref name="most"/> strings.</summary>
    private static IEnumerable<string[]> Sets(string[] strings, int most, bool prefixFree) =>
        from first in Enumerable.Range(0, most == 0 ? 0 : strings.Length)
        let later = strings[(first + 1)..].Where(other => !prefixFree || !other.StartsWith(strings[first], StringComparison.Ordinal))
        from rest in Sets([.. later], most - 1, prefixFree).Prepend([])
        select (string[])[strings[first], .. rest];

    private sealed class CountedKeys(string[] keys) : RangeScan.IKeys
    {
        private readonly byte[][] _packed = Array.ConvertAll(keys, BitText.Pack);

        public int Reads { get; set; }

        public BitString Read(long rank)
        {
            Reads++;
            return new(_packed[rank], keys[rank].Length);
        }
    }
}
