using HighPerfPrefix.Engines.Sharded;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

[Trait("Reaches", "Vectors")]
public sealed class ShardTests : IDisposable
{
    private readonly TemporaryDirectory _directory = new();

    private string Manifest => _directory.PathOf("all.hpx");

    [Fact]
    public void APrefetchReachesTheShardOfEachRank()
    {
        PrefetchLog first = new(), second = new();
        var entry = new ShardEntry("", KeyCount: 0, KeySetId: 0, FirstKey: [], LastKey: []);
        Shard[] shards = [new(new RankRange(0, 5), entry, () => (null, first)), new(new RankRange(5, 9), entry, () => (null, second))];
        new ShardedKeyStore(shards, listsThroughReader: false).Prefetch([8, 0, 5, 4]);
        Assert.Equal([0, 4], first.Ranks);
        Assert.Equal([3, 0], second.Ranks);
    }

    [Theory]
    [InlineData("a random tree", 1)]
    [InlineData("a random tree", 7)]
    [InlineData("65 keys", 65)]
    [InlineData("heavy children between light ones", 12)]
    public void ShardsAnswerAsOneIndexOfAllKeys(string shape, int shardCount)
    {
        Scenario scenario = KeySets.Named(shape);
        PrefixIndex.Join(Manifest, WriteShards(scenario.Keys, shardCount).Reverse(), Indexes.Token).Dispose();

        using var index = PrefixIndex.Open(Manifest);
        index.AssertAnswers(scenario);
        index.Verify(TestContext.Current.CancellationToken);
        Assert.Equal((shardCount, scenario.Keys.Count), (index.Info.ShardCount, index.KeyCount));
        Assert.Equal(Directory.GetFiles(_directory.PathOf(".")).Sum(file => new FileInfo(file).Length), index.Info.FileBytes);
    }

    [Fact]
    public void ACountOrARankReadsOneKeyOfTheCallersStore()
    {
        Scenario scenario = KeySets.Mixed;
        PrefixIndex.Join(Manifest, WriteShards(scenario.Keys, 5), Indexes.Token).Dispose();
        var store = new CountingKeyStore(scenario.Keys);
        using var index = PrefixIndex.Open(Manifest, store);
        index.Verify(TestContext.Current.CancellationToken);
        foreach (Probe probe in scenario.Probes)
        {
            Assert.InRange(store.ReadsOf(() => Assert.Equal(probe.Ranks.Count(), index.Count(probe.Text))), 0, 1);
            Assert.InRange(store.ReadsOf(() => index.Rank(probe.Text)), 0, 1);
        }
    }

    [Theory]
    [InlineData("a", 100, 0)]
    [InlineData("b", 200, 0)]
    [InlineData("d", 0, 0)]
    [InlineData("a07", 1, 1)]
    public void AnAnswerThatTheShardsProveReadsNoKey(string prefix, long count, int reads)
    {
        string[] keys = [.. from start in (string[])["a", "b0", "b1", "c"] from number in Enumerable.Range(0, 100) select $"{start}{number:D2}"];
        PrefixIndex.Join(Manifest, [Write("1.hpx", keys[..200]), Write("2.hpx", keys[200..])], Indexes.Token).Dispose();
        var store = new CountingKeyStore(Array.ConvertAll(keys, KeySets.Utf8));
        using var index = PrefixIndex.Open(Manifest, store);
        long[] counts = new long[1];
        Assert.Equal(reads, store.ReadsOf(() => Assert.Equal(count, index.Count(prefix))));
        Assert.Equal(reads, store.ReadsOf(() => index.Count([prefix], counts)));
        Assert.Equal([count], counts);
    }

    [Fact]
    public void TheFilesCanBeMovedTogetherButNotApart()
    {
        Directory.CreateDirectory(_directory.PathOf("old/parts"));
        PrefixIndex.Join(
            _directory.PathOf("old/all.hpx"), [Write("old/parts/a.hpx", "a"), Write("old/empty.hpx"), Write("old/b.hpx", "b")], Indexes.Token).Dispose();
        Directory.Move(_directory.PathOf("old"), _directory.PathOf("new"));
        File.CreateSymbolicLink(Manifest, "new/all.hpx");

        using var index = PrefixIndex.Open(Manifest);
        Assert.Equal(["a", "b"], index.Search("").ToStrings());
        Assert.Throws<NotOfferedException>(() => index.Save(_directory.PathOf("copy.hpx")));
        Assert.Contains("open it by its path", Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(File.ReadAllBytes(Manifest))).Message);
    }

    [Fact]
    public void SavingAManifestNeverReplacesAShard()
    {
        string shard = Write("a.hpx", "a");
        byte[] before = File.ReadAllBytes(shard);
        using var index = PrefixIndex.Join(Manifest, [shard], Indexes.Token);
        Assert.Throws<NotOfferedException>(() => index.Save(shard));
        Assert.Equal(before, File.ReadAllBytes(shard));
    }

    [Fact]
    public void AMissingOrReplacedShardIsNamedAtOpen()
    {
        string shard = Write("b.hpx", "b");
        PrefixIndex.Join(Manifest, [Write("a.hpx", "a"), shard], Indexes.Token).Dispose();
        Write("b.hpx", "c");
        Assert.Contains("b.hpx is not the shard", Assert.Throws<IndexFormatException>(() => PrefixIndex.Open(Manifest)).Message);
        File.Delete(shard);
        Assert.Contains("b.hpx, a shard of", Assert.Throws<MissingCompanionException>(() => PrefixIndex.Open(Manifest)).Message);
    }

    [Fact]
    public void UnfitShardsAreRefusedAndNoManifestAppears()
    {
        string first = Write("first.hpx", "a", "m");
        string nested = _directory.PathOf("nested.hpx");
        PrefixIndex.Join(nested, [], Indexes.Token).Dispose();
        foreach ((string shard, string cause) in new[]
        {
            (Write("overlap.hpx", "m", "z"), "first.hpx ends at \"m\" and overlap.hpx starts at \"m\""),
            (Write("bare.hpx", new BuildOptions { KeyStorage = KeyStorage.None }, "z"), "holds no keys"),
            (Write("folded.hpx", new BuildOptions { Folding = TextFolding.IgnoreCase }, "z"), "folds text in another way"),
            (nested, "a manifest itself"),
        })
        {
            Assert.Contains(cause, Assert.Throws<ArgumentException>(() => PrefixIndex.Join(Manifest, [first, shard], Indexes.Token)).Message);
        }

        Assert.Contains("would replace it", Assert.Throws<ArgumentException>(() => PrefixIndex.Join(first, [first], Indexes.Token)).Message);
        Assert.False(File.Exists(Manifest));
    }

    [Fact]
    public void ShardsThatFoldTextMakeAnIndexThatDoes()
    {
        var options = new BuildOptions { Folding = TextFolding.IgnoreCase };
        using var index = PrefixIndex.Join(Manifest, [Write("a.hpx", options, "Ab"), Write("b.hpx", options, "aC", "B")], Indexes.Token);
        Assert.Equal(2, index.Count("A"));
    }

    public void Dispose() => _directory.Dispose();

    // The shards take turns at every engine, and at every storage that a builder can write.
    private IEnumerable<string> WriteShards(SortedKeys keys, int shardCount) => Enumerable.Range(0, shardCount).Select(shard =>
    {
        IndexEngine[] engines = Enum.GetValues<IndexEngine>();
        KeyStorage[] storages = [KeyStorage.Embedded, KeyStorage.Compressed];
        string path = _directory.PathOf($"{shard}.hpx");
        var options = new BuildOptions { Engine = engines[shard % engines.Length], KeyStorage = storages[shard % storages.Length] };
        using var index = PrefixIndex.Build(keys.Take((keys.Count * shard / shardCount)..(keys.Count * (shard + 1) / shardCount)), options);
        index.Save(path);
        return path;
    });

    private string Write(string name, params string[] keys) => Write(name, new BuildOptions(), keys);

    private string Write(string name, BuildOptions options, params string[] keys)
    {
        using var index = PrefixIndex.Build(keys, options);
        index.Save(_directory.PathOf(name));
        return _directory.PathOf(name);
    }

    private sealed class PrefetchLog : KeyStore
    {
        public List<long> Ranks { get; } = [];

        public override ReadOnlySpan<byte> Read(long rank, Span<byte> scratch) => throw new NotSupportedException();

        public override void Prefetch(ReadOnlySpan<long> ranks) => Ranks.AddRange(ranks);
    }
}
