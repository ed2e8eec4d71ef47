using System.Runtime.CompilerServices;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Engines.Paged.LargeFile;

namespace HighPerfPrefix.Tests.Engines.Paged;

public sealed class PageCacheTests : IDisposable
{
    private const long Limit = 40_000;

    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void AHitAllocatesNothingAndReadsNothing()
    {
        using PrefixIndex index = Open(IndexPath);
        Probe[] probes = LargeFile.Scenario.Probes;
        (var queries, byte[] room, var best, long[] counts) = (new PackedQueries(probes), new byte[64], new WeightedRank[10], new long[probes.Length]);
        (KeyPattern sevens, CancellationToken token) = (KeyPattern.Glob("**7"), Indexes.Token);
        Assert.Equal(0, Allocations.Of(() =>
        {
            foreach ((byte[] text, int rank, _, _) in probes)
            {
                _ = (index.Count(text), index.Sum(text), index.Contains(text), index.Rank(text), index.Top(text, best, token));
                _ = (index.GetKey(rank / 2, room).Length, index.GetWeight(rank / 2), index.CopyValue(rank / 2, room));
            }

            index.Count(queries.Batch, counts);
            index.CountMatches(sevens, token);
        }));
        Assert.Equal(Layout.Leaves.Length, TreeOf(index).PagesRead);
    }

    [Fact]
    public void ThreadsThatMissOnePageShareOneReadAndHoldUpNoOtherPage()
    {
        using ManualResetEventSlim entered = new(), released = new();
        using var disk = new HookedSource();
        using PrefixIndex index = disk.Open();
        (string cached, string slow, string other) = (KeyIn(FarLeaves[0]), KeyIn(FarLeaves[1]), KeyIn(FarLeaves[2]));
        Assert.True(index.Contains(cached));
        disk.OnNextRead(() =>
        {
            entered.Set();
            released.Wait(Indexes.Token);
        });
        Worker[] readers = [.. Enumerable.Range(0, 6).Select(_ => new Worker(() => Assert.True(index.Contains(slow))))];
        Assert.True(entered.Wait(Worker.Patience, Indexes.Token));
        Array.ForEach(readers, reader => reader.WaitUntilIdle());
        new Worker(() => Assert.True(index.Contains(cached) && index.Contains(other))).Finish();
        Assert.All(readers, reader => Assert.True(reader.IsRunning));

        released.Set();
        Array.ForEach(readers, reader => reader.Finish());
        Assert.Equal((3, 3), (index.Traffic.Requests, TreeOf(index).PagesRead));
    }

    [Fact]
    public void AFailingDiskIsAnErrorAndTheNextQueryReadsAgain()
    {
        using var disk = new HookedSource();
        using PrefixIndex index = disk.Open();
        string[] keys = Array.ConvertAll(FarLeaves[..5], KeyIn);
        Func<long>[] queries = [() => index.Count(keys[0]), () => index.Search("d").ToStrings().Count, () => Batch(index, keys).Sum()];
        foreach (Func<long> query in queries)
        {
            long expected = query();
            TreeOf(index).Cache.Clear();
            disk.OnNextRead(() => throw new IOException("Input/output error"));
            Assert.Throws<IOException>(() => query());
            Assert.Equal(expected, query());
        }
    }

    [Fact]
    public void ManyThreadsAgreeWhileTheyPushEachOthersPagesOut()
    {
        File.WriteAllBytes(IndexPath, Build(Model, Options with { PackedRootBytes = 1 }));
        using var index = PrefixIndex.Open(IndexPath, new OpenOptions { CacheBytes = Limit });
        Worker[] workers = [.. Enumerable.Range(0, 4).Select(_ => new Worker(() =>
        {
            index.AssertAnswers(LargeFile.Scenario);
            Assert.Equal(Model.Select(row => row.Key), index.Search("").ToStrings());
        }))];
        Array.ForEach(workers, worker => worker.Finish());
        Assert.InRange(TreeOf(index).Cache.SizeInBytes, Limit / 2, Limit);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ThePagesOfAllShardsKeepToOneLimit(int shardCount)
    {
        string[] shards = [.. Model.Chunk((Model.Length / shardCount) + 1).Select((rows, shard) =>
        {
            File.WriteAllBytes(_directory.PathOf($"{shard}"), Build(rows, Options));
            return _directory.PathOf($"{shard}");
        })];
        PrefixIndex.Join(IndexPath, shards, Indexes.Token).Dispose();
        using var index = PrefixIndex.Open(IndexPath, new OpenOptions { CacheBytes = Limit });
        PageTree[] trees = [.. ShardsOf(index).All.Select(TreeOf)];
        Assert.Equal(shardCount, trees.Length);
        var random = new Random(1);
        for (int query = 0; query < 300; query++)
        {
            index.GetWeight(random.Next(Model.Length));
            Assert.InRange(trees.Sum(BytesHeld), query < 50 ? 1 : Limit / 2, Limit);
        }
    }

    [Fact]
    public void APageTakesAboutTheMemoryThatItIsChargedFor()
    {
        var limits = new PageLimits(Model.Length, Layout.Leaves.Length, Bytes.Length, HasWeights: true, HasValues: true);
        Page page = null;
        Assert.All(FarLeaves[..20], leaf =>
        {
            byte[] stored = Bytes.AsSpan(Layout.PagesStart + (int)leaf.Link.Offset, (int)leaf.Link.Length - PageFormat.ChecksumBytes).ToArray();
            Assert.InRange(Allocations.Of(() => page = new Page(stored, limits)), page.SizeInBytes / 2, page.SizeInBytes * 3 / 2);
        });
    }

    [Fact]
    public void APageInUseOutlastsAScan()
    {
        using PrefixIndex index = Open(IndexPath, Limit);
        foreach (SpecifiedPage leaf in FarLeaves)
        {
            Assert.True(index.Contains(KeyIn(leaf)) && index.Contains(Model[0].Key));
        }

        // The first time that the hand goes round, it finds every page used.
        Assert.InRange(TreeOf(index).PagesRead, FarLeaves.Length + 1, FarLeaves.Length + 2);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AClosedIndexHoldsNoPage(bool readsCallersKeys)
    {
        File.WriteAllBytes(IndexPath, Bytes);
        var index = PrefixIndex.Open(IndexPath, readsCallersKeys ? new CountingKeyStore(LargeFile.Scenario.Keys) : null);
        PageTree tree = TreeOf(index);
        Assert.True(index.Contains(Model[0].Key) && BytesHeld(tree) > 0);
        index.Dispose();
        Assert.Equal(0, BytesHeld(tree));
    }

    [Fact]
    public void TheColumnsOfATableKeepToOneLimit()
    {
        using (var builder = new PrefixTableBuilder(["key", "value"], IndexPath, Layouts.Paged with { PageSize = 1 << 10 }, Indexes.Token))
        {
            Array.ForEach(Model[..3_000], row => builder.AddRow(row.Key, row.Value));
            builder.Build().Dispose();
        }

        using var table = PrefixTable.Open(IndexPath, new OpenOptions { CacheBytes = Limit });
        Assert.All(Model[..3_000], row => Assert.Equal(1, table.Count([(0, row.Key), (1, row.Value)], budget: 100, seed: 0, Indexes.Token).Count));
        Assert.InRange(ColumnsOf(table).Select(TreeOf).Sum(BytesHeld), Limit / 2, Limit);
    }

    [Fact]
    public void ANegativeLimitIsRefused() => Assert.Throws<ArgumentOutOfRangeException>(() => new OpenOptions { CacheBytes = -1 });

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_values")]
    private static extern ref PrefixIndex[] ColumnsOf(PrefixTable table);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_shards")]
    private static extern ref ShardFiles ShardsOf(PrefixIndex index);

    /// <summary>The pages that a file of one level refers to, whatever the cache has counted.</summary>
    private static long BytesHeld(PageTree tree) =>
        Enumerable.Range(0, tree.Root.Strings.Count).Select(entry => tree.CachedChild(tree.Root, entry)).Distinct().Sum(page => page?.SizeInBytes ?? 0);

    private static long[] Batch(PrefixIndex index, string[] keys)
    {
        long[] counts = new long[keys.Length];
        index.Count(keys, counts);
        return counts;
    }

    /// <summary>The large file on a disk that a test can slow down or break.</summary>
    private sealed class HookedSource : ByteSource
    {
        private Action _onNextRead;

        public override long Length => Bytes.Length;

        public void OnNextRead(Action action) => _onNextRead = action;

        public PrefixIndex Open() =>
            PrefixIndex.Open(IndexFile.Open(new PinnedMemory(Bytes.AsMemory(0, Layout.PagesStart)), path: null, rest: this), keys: null);

        public override Task ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken)
        {
            Meter.Add(requests: 1, buffer.Length);
            Interlocked.Exchange(ref _onNextRead, null)?.Invoke();
            Bytes.AsMemory((int)offset, buffer.Length).CopyTo(buffer);
            return Task.CompletedTask;
        }

        public override void Dispose()
        {
        }
    }
}
