using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Tests.Bits;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Agreement;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>The two exit node maps and the range locator, on their own and borrowed from an index.</summary>
public sealed class TriePartTests
{
    private static readonly SortedKeys Few = new([.. KeySets.Numbers(25), [0xFF, 0xFF], new byte[12], new byte[13]]);

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(32)]
    public void EveryPrefixFindsItsExitNodeAndEveryNameItsRange(int symbolBits) => Samples.ForArbitrarySets(symbolBits == 1 ? 8 : 20, keys =>
        CheckEveryPart(new SortedKeys(keys.Select(key => key[..^(key.Length % Math.Max(symbolBits / 8, 1))])), symbolBits));

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void DeepNodesAreFoundWithTheLargerStep(int symbolBits)
    {
        SortedKeys keys = Samples.WithFewLongKeys();
        (PrefixGrid shallow, PrefixGrid deep) = PrefixGrid.For(keys.Count, (long)Math.Ceiling(keys.Average(key => 8.0 * key.Length / symbolBits)), levels: 2);
        Assert.InRange(deep.Origin * symbolBits / 8, 700, 3_000);
        Assert.True(deep.TopStep > 10 * shallow.TopStep);
        using var map = ConstantTimeMap.Build(keys.Batch(), symbolBits, cancellationToken: Indexes.Token);
        foreach ((byte[] Key, int Length, int NameLength, RankRange)[] group in Prefixes(keys, symbolBits).Chunk(100))
        {
            int[] found = new int[group.Length];
            map.NameLength(group.Select(prefix => prefix.Key).Batch(), [.. group.Select(prefix => prefix.Length)], found);
            Assert.Equal(group.Select(prefix => prefix.NameLength), found);
            Array.ForEach(group, prefix => Expect(prefix.NameLength, map.NameLength(prefix.Key, prefix.Length), prefix.Length));
        }
    }

    [Fact]
    public void ABatchWithoutLengthsTakesWholeStringsAndAllocatesNothing()
    {
        using var trie = HollowZFastTrie.Build(Few.Batch(), cancellationToken: Indexes.Token);
        using var locator = RangeLocator.Build(Few.Batch(), kind: MonotoneHashKind.ZFast, cancellationToken: Indexes.Token);
        (int[] offsets, int[] lengths, RankRange[] ranges) = ([0, 0, 1, 3], new int[3], new RankRange[3]);
        PartChecks.AllocatesNothing(() =>
        {
            trie.NameLength(new KeyBatch("112"u8, offsets), lengths);
            locator.Locate(new KeyBatch("112"u8, offsets), ranges);
        });
        Assert.Equal([0, 1, 2], lengths);
        Assert.Equal([new(0, Few.Count), locator.Locate("1"u8), locator.Locate("12"u8)], ranges);
    }

    [Fact]
    public void MoreLevelsMakeTheMapOfLongKeysSmaller()
    {
        KeyBatch keys = KeySets.Mixed.Keys.Batch();
        using ConstantTimeMap two = ConstantTimeMap.Build(keys, 1, levels: 2, cancellationToken: Indexes.Token);
        using ConstantTimeMap four = ConstantTimeMap.Build(keys, 1, levels: 4, cancellationToken: Indexes.Token);
        Assert.InRange(four.SizeInBytes, 1, two.SizeInBytes * 3 / 4);
    }

    [Theory]
    [InlineData("", 2, true)]
    [InlineData("", 3, false)]
    [InlineData("tail", 2, false)]
    public void AMapOfFewPrefixesStoresThemAllUnlessAskedForMoreLevels(string tail, int levels, bool storesAll)
    {
        // The longest name decides how much of each tail counts.
        var keys = new SortedKeys(Enumerable.Range(0, 2_000).Select(i => $"{i}{tail}").Concat(["longest a", "longest b"]).Select(KeySets.Utf8));
        using var map = ConstantTimeMap.Build(keys.Batch(), levels: levels, cancellationToken: Indexes.Token);
        Assert.Equal(storesAll, map.HasOneLevel);
        Check(keys, [map], []);
    }

    [Fact]
    public void TheyAreStoredParts()
    {
        using var trie = HollowZFastTrie.Build(Few.Batch(), cancellationToken: Indexes.Token);
        using var map = ConstantTimeMap.Build(Few.Batch(), symbolBits: 1, levels: 3, cancellationToken: Indexes.Token);
        using var locator = RangeLocator.Build(Few.Batch(), symbolBits: 1, cancellationToken: Indexes.Token);
        PartChecks.SurvivesSaving(trie, HollowZFastTrie.Open, HollowZFastTrie.Open, opened => Check(Few, [opened], []));
        PartChecks.SurvivesSaving(map, ConstantTimeMap.Open, ConstantTimeMap.Open, opened => Check(Few, [opened], []));
        PartChecks.SurvivesSaving(locator, RangeLocator.Open, RangeLocator.Open, opened => Check(Few, [], [opened]));
        PartChecks.AllocatesNothing(() => _ = (trie.NameLength("12"u8), map.NameLength("12"u8), locator.Locate("12"u8, 5)));
    }

    [Theory]
    [InlineData(IndexEngine.ZFast, true)]
    [InlineData(IndexEngine.ConstantTime, false)]
    public void APartOfAnIndexCanBeSavedAloneAndEndsWithTheIndex(IndexEngine engine, bool anchors)
    {
        using PrefixIndex index = Indexes.Build(Few, new BuildOptions { Engine = engine, UsesAnchors = anchors });
        (ExitNodeMap exits, RangeLocator locator) = (index.Trie, index.Locator);
        exits.Dispose();
        locator.Dispose();
        locator.Verify(Indexes.Token);
        Check(Few, [exits], [locator]);
        PartChecks.SurvivesSaving(locator, RangeLocator.Open, RangeLocator.Open, opened => Check(Few, [], [opened]));
        PartChecks.SurvivesSaving(
            exits,
            (path, _) => engine == IndexEngine.ZFast ? HollowZFastTrie.Open(path) : ConstantTimeMap.Open(path),
            content => engine == IndexEngine.ZFast ? HollowZFastTrie.Open(content) : ConstantTimeMap.Open(content),
            opened => Check(Few, [opened], []));

        index.Dispose();
        PartChecks.AllThrow<ObjectDisposedException>(
            () => exits.NameLength("1"u8),
            () => locator.Locate("1"u8),
            () => locator.Save("unused"),
            () => _ = exits.SizeInBytes);
    }

    [Fact]
    public void TheBlockedEngineHasNoSuchParts()
    {
        using PrefixIndex index = Indexes.Build(Few);
        Assert.Null(index.Trie);
        Assert.Null(index.Locator);
    }

    [Fact]
    public void ImpossibleArgumentsAreRefused()
    {
        byte[][] pair = [[1, 2]];
        using var trie = HollowZFastTrie.Build(pair.Batch(), symbolBits: 16, cancellationToken: Indexes.Token);
        PartChecks.AllThrow<ArgumentException>(
            () => trie.NameLength([1, 2, 3]),
            () => trie.NameLength(new KeyBatch([1, 2, 3], [0, 3]), new int[1]),
            () => trie.NameLength(pair.Batch(), results: []),
            () => trie.NameLength(pair.Batch(), lengths: [], new int[1]),
            () => RangeLocator.Build(pair.Batch(), symbolBits: 32, cancellationToken: Indexes.Token),
            () => RangeLocator.Build(Enumerable.Reverse(Few).Batch(), cancellationToken: Indexes.Token));
        PartChecks.AllThrow<ArgumentOutOfRangeException>(
            () => trie.NameLength([1, 2], length: 2),
            () => trie.NameLength([1, 2], length: -1),
            () => trie.NameLength(pair.Batch(), lengths: [2], new int[1]),
            () => HollowZFastTrie.Build(pair.Batch(), symbolBits: 4, cancellationToken: Indexes.Token),
            () => ConstantTimeMap.Build(pair.Batch(), levels: 1, cancellationToken: Indexes.Token),
            () => Indexes.Build(pair, new BuildOptions { Engine = IndexEngine.ConstantTime, ConstantTimeLevels = 1 }));
    }

    private static void CheckEveryPart(SortedKeys keys, int symbolBits)
    {
        ExitNodeMap[] maps =
        [
            HollowZFastTrie.Build(keys.Batch(), symbolBits, maxThreads: 1, Indexes.Token),
            .. ((int[])[2, 3, 5, int.MaxValue]).Select(levels => ConstantTimeMap.Build(keys.Batch(), symbolBits, levels, maxThreads: 1, Indexes.Token)),
        ];
        using PrefixIndex index = Indexes.Build(keys, new() { Engine = IndexEngine.ZFast, TrieSymbolBits = symbolBits, UsesAnchors = true, MaxThreads = 1 });
        Assert.IsType<AnchoredRanges>(index.Locator.Ranges);
        RangeLocator[] locators =
        [
            index.Locator,
            .. Enum.GetValues<MonotoneHashKind>().Select(kind => RangeLocator.Build(keys.Batch(), symbolBits, kind, maxThreads: 1, Indexes.Token)),
        ];
        Check(keys, maps, locators);
        Array.ForEach<StoredStructure>([.. maps, .. locators], part => part.Dispose());
    }

    private static void Check(SortedKeys keys, ExitNodeMap[] maps, RangeLocator[] locators)
    {
        (byte[] Key, int Length, int NameLength, RankRange Range)[] prefixes =
            [.. Prefixes(keys, maps.Length > 0 ? maps[0].SymbolBits : locators[0].SymbolBits)];
        foreach ((byte[] key, int length, int nameLength, RankRange range) in prefixes)
        {
            Array.ForEach(maps, map => Expect(nameLength, map.NameLength(key, length), map));
            Array.ForEach(length == nameLength ? locators : [], locator => Expect(range, locator.Locate(key, length), length));
        }

        KeyBatch batch = prefixes.Select(prefix => prefix.Key).Batch();
        int[] lengths = [.. prefixes.Select(prefix => prefix.Length)], nameLengths = [.. prefixes.Select(prefix => prefix.NameLength)];
        foreach (ExitNodeMap map in maps)
        {
            int[] found = new int[prefixes.Length];
            map.NameLength(batch, lengths, found);
            Assert.Equal(nameLengths, found);
        }

        foreach (RangeLocator locator in locators)
        {
            var found = new RankRange[prefixes.Length];
            locator.Locate(batch, nameLengths, found);
            Assert.Equal(prefixes.Select(prefix => prefix.Range), found);
        }
    }

    /// <summary>Every distinct prefix with its keys, and with the length of the shortest prefix that has the same keys.</summary>
    private static IEnumerable<(byte[] Key, int Length, int NameLength, RankRange Range)> Prefixes(SortedKeys keys, int symbolBits)
    {
        string[] bits = [.. keys.Select(key => BitText.Show(key, 8 * key.Length))];
        int[] sharedWithPrevious = [-1, .. bits.Zip(bits.Skip(1), (previous, key) => previous.AsSpan().CommonPrefixLength(key) / symbolBits), -1];
        for (int rank = 0; rank < keys.Count; rank++)
        {
            (RankRange previous, int nameLength) = (default, 0);
            for (int length = sharedWithPrevious[rank] + 1; length <= bits[rank].Length / symbolBits; length++)
            {
                var range = new RankRange(rank, Array.FindIndex(sharedWithPrevious, rank + 1, shared => shared < length));
                (previous, nameLength) = (range, range == previous ? nameLength : length);
                yield return (keys[rank], length, nameLength, range);
            }
        }
    }
}
