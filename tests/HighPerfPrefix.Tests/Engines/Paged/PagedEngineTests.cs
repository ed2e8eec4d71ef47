using System.Text;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Golden;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>The shapes and settings that only pages have. The shared suites do the rest.</summary>
public sealed class PagedEngineTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("no keys", 0, false)]
    [InlineData("only the empty key", 0, false)]
    [InlineData("a 256-way node whose extent is a key", 0, true)]
    [InlineData("a random tree", 0, false)]
    [InlineData("a random tree", 20_000, false)]
    [InlineData("skips of 70,000 bytes", 0, false)]
    public void AFileAnswersThroughATinyCache(string shape, long cacheBytes, bool inMemory)
    {
        var scenario = new Scenario(KeySets.Named(shape).Keys, probeCount: 100);
        Indexes.BuildFile(IndexPath, scenario.Keys, Layouts.TinyPages);
        using var index = PrefixIndex.Open(IndexPath, new OpenOptions { CacheBytes = cacheBytes, InMemory = inMemory });
        index.AssertAnswers(scenario);
        Assert.Equal(scenario.Keys.Count(key => key is [.., (byte)'7']), index.CountMatches(KeyPattern.Glob("**7"), Indexes.Token));
        Assert.Equal(scenario.Keys.Count, index.Children("", "7").Sum(child => child.Count));
        index.Verify(Indexes.Token);
        Assert.Equal(inMemory, index.File.Rest is null);
    }

    [Fact]
    public void AnyKeysWeightsAndValuesComeBackFromAnyPages()
    {
        var random = new Random(1);
        KeySets.Arbitrary.ForCases(30, arbitrary =>
        {
            var scenario = new Scenario(arbitrary, probeCount: 40);
            PageItem[] items = [.. scenario.Keys.Select(key => new PageItem(key, Weight: random.Next(300), Value: arbitrary[random.Next(arbitrary.Length)]))];
            using PrefixIndex index = Build(items, Layouts.Paged with { PageSize = random.Next(64, 900), PackedRootBytes = random.Next(1, 300) });
            index.AssertAnswers(scenario);
            var file = new SpecifiedFile(File.ReadAllBytes(IndexPath));
            Assert.Equal(items.Select(Show), file.Leaves.SelectMany(leaf => leaf.Items).Select(Show));
            Assert.Equal(items.Select(Show), items.Select((_, rank) =>
                Show(new(index.GetKey(rank).ToArray(), Weight: index.GetWeight(rank), Value: index.GetValue(rank).ToArray()))));
            Assert.All(file.Leaves, leaf => Assert.Equal(items[..(int)leaf.FirstRank].Sum(item => item.Weight), leaf.WeightBefore));
            Assert.All(file.Root.Items, (entry, number) =>
                Assert.Equal(items.Skip((int)file.Root.RankAt(number)).Take((int)entry.Count).Max(item => item.Weight), entry.Heaviest));
            foreach (Probe probe in scenario.Probes)
            {
                Assert.Equal(new RankRange(probe.Rank, probe.Rank + probe.Count), file.Locate(probe.Text));
                Assert.Equal(probe.Ranks.Sum(rank => items[rank].Weight), index.Sum(probe.Text));
            }
        });
    }

    [Theory]
    [InlineData("words-paged.hpx", 1)]
    [InlineData("words-paged-levels.hpx", 3)]
    [InlineData("deep-paged.hpx", 1)]
    public void AReaderOfTheSpecificationFindsTheKeysOfAGoldenFile(string name, int leastLevels)
    {
        var file = new SpecifiedFile(File.ReadAllBytes(Repository.PathOf($"tests/golden/v1/{name}")));
        var scenario = new Scenario(name.StartsWith('w') ? GoldenKeys.Words : GoldenKeys.Deep, probeCount: 100);
        Assert.InRange(file.Root.Level, leastLevels, PageFormat.MaxLevel);
        Assert.Equal(scenario.Keys, file.Leaves.SelectMany(leaf => leaf.Items).Select(item => item.Text));
        Assert.All(scenario.Probes, probe => Assert.Equal(new RankRange(probe.Rank, probe.Rank + probe.Count), file.Locate(probe.Text)));
    }

    [Fact]
    public void TheExampleOfTheSpecificationIsWhatABuildWrites()
    {
        using PrefixIndex index = Indexes.Build(["car", "card", "care", "cat", "dog"], Layouts.Paged);
        Assert.Equal("\0\x05\0\x0E\x0E\0car\0d\u0001e\u0002t\u0003dog"u8, index.File[SectionType.Pages].AsSpan()[..^8]);
        Assert.Equal("\x01\x01\0\x02\x02\0c\x04\x04\x04\0\0\x1B"u8, index.File[SectionType.PagedRoot].Bytes(64, 13));
    }

    /// <summary>The decoder moves sixteen bytes at a time, and a drop of 30 or more has a marker of its own.</summary>
    [Fact]
    [Trait("Reaches", "Vectors")]
    public void MarkersAndLongDropsComeBackFromEveryPlaceInAString()
    {
        var keys = new SortedKeys(
            from marker in (byte[])[0, 29, 30, 31, 32]
            from before in Enumerable.Range(0, 35)
            from after in (int[])[0, 1, 160 - before]
            select (byte[])[(byte)before, marker, (byte)after, .. Run('x', before), marker, .. Run((char)marker, after)]);
        PageItem[] items = [.. keys.Select((key, rank) => new PageItem(key, Value: keys[^(rank + 1)][3..]))];
        using PrefixIndex index = Build(items, Layouts.Paged with { PageSize = 3_000 });
        Assert.All(items, (item, rank) => Assert.True(index.GetKey(rank).SequenceEqual(item.Text) && index.GetValue(rank).SequenceEqual(item.Value)));
    }

    [Theory]
    [InlineData(PageFormat.MaxInflated, true)]
    [InlineData(PageFormat.MaxInflated + 1, false)]
    public void AStreamOverTheBoundIsStoredAsItIs(int streamBytes, bool isPacked)
    {
        Row[] rows = [new("key", 1, new string('v', streamBytes - 1))];
        using PrefixIndex index = rows.Build(Layouts.Paged with { Values = ValueMode.First }, IndexPath);
        index.AssertValues(rows);
        Assert.Equal(isPacked, index.SizeInBytes < streamBytes);
    }

    [Fact]
    public void KeysAndValuesLongerThanAPageLieAmongShortOnes()
    {
        Row[] model = Rows.Random(300).Select((row, number) => row with
        {
            Key = row.Key + (number % 5 == 0 ? new string('k', 10 * number) : ""),
            Value = row.Value + (number % 3 == 0 ? new string('\n', 20 * number) : ""),
        }).Model();
        model.Build(Layouts.TinyPages with { Weighted = true, Values = ValueMode.First }, IndexPath).Dispose();
        using var index = PrefixIndex.Open(IndexPath, new OpenOptions { CacheBytes = 10_000 });
        Assert.Equal(model.Select(row => row.Key), index.Search("").ToStrings());
        index.AssertValues(model);
        index.AssertWeights(model, "", "a", "bk", "cd");
    }

    [Fact]
    public void ARootLargerThanTheFirstReadTakesOneMore()
    {
        var random = new Random(1);
        byte[] stem = new byte[100_000];
        random.NextBytes(stem);
        var scenario = new Scenario(KeySets.Numbers(200).Select(byte[] (tail) => [.. stem, .. tail]), probeCount: 16);
        Indexes.BuildFile(IndexPath, scenario.Keys, Layouts.Paged with { PageSize = 200 });
        using var index = PrefixIndex.Open(IndexPath);
        Assert.Equal(2, index.Traffic.Requests);
        index.AssertAnswers(scenario);
    }

    /// <summary>A walk remembers its states for 4,096 bytes of a string. These keys branch before, at and after that.</summary>
    [Theory]
    [InlineData(64)]
    [InlineData(PageFormat.DefaultPage)]
    public void AWalkGoesDeeperThanItRemembers(int pageSize)
    {
        string[] tails = ["", "b", "b/a", "b/b", "bab", "bb", "c/", "cb"];
        string[] keys = [.. (from depth in (int[])[3, 4093, 4094, 4095, 4096, 4097, 4098, 5001] from tail in tails select new string('a', depth) + tail)
            .Order(StringComparer.Ordinal)];
        using PrefixIndex index = Indexes.Build(keys, Layouts.Paged with { PageSize = pageSize });
        Assert.Equal(keys.Where(key => key.Length % 2 == 0), index.Match(KeyPattern.Regex("(..)*"), default, Indexes.Token).ToStrings());
        Assert.Equal(keys.Where(key => key.IndexOf('b') % 2 == 1), index.Match(KeyPattern.Regex("[^b]([^b][^b])*b.*"), default, Indexes.Token).ToStrings());
        Assert.Equal(keys.Count(key => key.EndsWith("/b", StringComparison.Ordinal)), index.CountMatches(KeyPattern.Glob("*/b"), Indexes.Token));
        foreach (string prefix in (string[])["", "aa", new('a', 4096)])
        {
            Assert.Equal(
                from key in keys
                where key.StartsWith(prefix, StringComparison.Ordinal)
                group key by key.Contains('/') ? key[..(key.IndexOf('/') + 1)] : key into child
                select (child.Key, child.LongCount()),
                index.Children(prefix, "/").Select(child => (child.Name, child.Count)));
        }
    }

    [Fact]
    public void AChainIsWalkedAndWeighed()
    {
        Row[] model = [.. Enumerable.Range(0, 700).Select(length => new Row(new string('a', length), length % 9, $"{length}"))];
        using PrefixIndex index = model.Build(Layouts.TinyPages with { Weighted = true, Values = ValueMode.First }, IndexPath);
        index.AssertWeights(model, "", "a", model[350].Key, model[^1].Key);
        index.AssertValues(model);
        Assert.Equal(350, index.CountMatches(KeyPattern.Regex("(aa)*"), Indexes.Token));
    }

    [Fact]
    public unsafe void ALentValueKeepsItsAddressWhenItsPageIsDropped()
    {
        Row[] model = Rows.Random(500).Model();
        model.Build(Layouts.TinyPages with { Values = ValueMode.First }, IndexPath).Dispose();
        using var index = PrefixIndex.Open(IndexPath, new OpenOptions { CacheBytes = 0 });
        nint AddressOf(int rank)
        {
            fixed (byte* value = index.LendValue(rank))
            {
                return (nint)value;
            }
        }

        nint[] addresses = [.. model.Select((_, rank) => AddressOf(rank))];
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
        Assert.Equal(addresses, model.Select((_, rank) => AddressOf(rank)));
        Assert.All(model, (row, rank) => Assert.Equal(row.Value, Encoding.UTF8.GetString(new ReadOnlySpan<byte>((byte*)addresses[rank], row.Value.Length))));
    }

    [Fact]
    public void AMergeKeepsTheSizeOfPages()
    {
        using PrefixIndex first = Indexes.Build(["a", "b"], Layouts.Paged with { PageSize = 100 }), added = Indexes.Build(["c"]);
        using var merged = PrefixIndex.Merge(IndexPath, [first, added], null, Indexes.Token);
        Assert.Equal(
            (IndexEngine.Paged, 100, KeyStorage.Compressed, null), (merged.Info.Engine, merged.Info.PageSize, merged.Info.KeyStorage, added.Info.PageSize));
        Assert.Equal(["a", "b", "c"], merged.Search("").ToStrings());
    }

    [Theory]
    [InlineData(IndexEngine.Paged, PageFormat.SmallestPage - 1)]
    [InlineData(IndexEngine.Paged, PageFormat.LargestPage + 1)]
    [InlineData(IndexEngine.Blocked, PageFormat.DefaultPage)]
    public void APageSizeThatDoesNotFitIsRefused(IndexEngine engine, int size) =>
        Assert.Contains("page size", Assert.Throws<ArgumentException>(() => Indexes.Build(["a"], new() { Engine = engine, PageSize = size })).Message);

    [Fact]
    public void ABuildThatIsCancelledAtAnyReportLeavesNoFile()
    {
        int reports = 0;
        for (bool isBuilt = false; !isBuilt; reports++)
        {
            using var cancellation = new CancellationTokenSource();
            using var builder =
                new PrefixIndexBuilder(IndexPath, Layouts.TinyPages with { Progress = new Countdown(reports, cancellation) }, cancellation.Token);
            builder.AddAll(KeySets.Numbers(200));
            Exception error = Record.Exception(() => builder.Build().Dispose());
            isBuilt = error is null;
            Assert.True(isBuilt || error is OperationCanceledException, $"{error}");
            Assert.Equal(isBuilt ? ["index"] : [], _directory.FileNames);
        }

        Assert.InRange(reports, 5, 100);
    }

    private static IEnumerable<byte> Run(char value, int length) => Enumerable.Repeat((byte)value, length);

    private static string Show(PageItem item) => $"{Convert.ToHexString(item.Text)} {item.Weight} {Convert.ToHexString(item.Value)}";

    private PrefixIndex Build(PageItem[] items, BuildOptions options)
    {
        using var builder = new PrefixIndexBuilder(IndexPath, options with { Weighted = true, Values = ValueMode.Unique }, Indexes.Token);
        Array.ForEach(items, item => builder.Add(item.Text, item.Weight, item.Value));
        return builder.Build();
    }

    private sealed class Countdown(int reports, CancellationTokenSource cancellation) : IProgress<BuildProgress>
    {
        public void Report(BuildProgress value)
        {
            if (reports-- == 0)
            {
                cancellation.Cancel();
            }
        }
    }
}
