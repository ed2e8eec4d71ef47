using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Engines.Paged.LargeFile;

namespace HighPerfPrefix.Tests.Engines.Paged;

/// <summary>What each query reads when no page is cached.</summary>
public sealed class PageReadTests : IDisposable
{
    /// <summary>A window that grows fourfold covers some hundred pages in so many reads.</summary>
    private const int FewReads = 7;

    private readonly TemporaryDirectory _directory = new();

    private string IndexPath => _directory.PathOf("index");

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void OpeningTakesOneReadAndNoPage()
    {
        using PrefixIndex index = Open(IndexPath);
        Assert.Equal(1, Layout.Root.Level);
        Assert.InRange(FarLeaves.Length, 200, Layout.Leaves.Length - 10);
        Assert.Equal((Model.Length, Model.Sum(row => row.Weight)), (index.Info.KeyCount, index.Sum("")));
        Assert.Equal((new Traffic(1, FileFront.FirstReadBytes), 0), (index.Traffic, TreeOf(index).PagesRead));
    }

    [Fact]
    public void ADirectoryTooLargeForTheFirstReadGetsAnotherLevel()
    {
        var random = new Random(1);
        IEnumerable<Row> rows = Enumerable.Range(0, 15_000).Select(_ => new Row($"{random.NextInt64():x}", random.NextInt64(1L << 40)));
        rows.Build(Layouts.Paged with { PageSize = 64, Weighted = true }, IndexPath).Dispose();
        using var index = PrefixIndex.Open(IndexPath);
        Assert.InRange(TreeOf(index).Root.Level, 2, 3);
        Assert.Equal(1, index.Traffic.Requests);
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(1, 2)]
    public void ALookUpReadsAtMostOnePageOfEachLevel(int? rootBytes, int leastLevels)
    {
        File.WriteAllBytes(IndexPath, Build(Model, Options with { PackedRootBytes = rootBytes }));
        using var index = PrefixIndex.Open(IndexPath);
        int levels = TreeOf(index).Root.Level;
        Assert.InRange(levels, leastLevels, (2 * leastLevels) - 1);
        foreach ((byte[] text, int rank, _, _) in LargeFile.Scenario.Probes)
        {
            long key = Math.Min(rank, Model.Length - 1);
            Action[] lookUps =
            [
                () => index.Count(text), () => index.Sum(text), () => index.Contains(text), () => index.Rank(text), () => index.TryGetValue(text, out _),
                () => index.GetKey(key), () => index.GetValue(key), () => index.GetWeight(key), () => index.CopyValue(key, []),
            ];
            Assert.All(lookUps, lookUp => Assert.True(CostOf(index, lookUp) is var cost && cost.Pages <= levels && cost.Reads <= cost.Pages, $"{cost}"));
        }
    }

    [Fact]
    public void ALookUpReadsTheBytesOfItsPageAndNoOthers()
    {
        using PrefixIndex index = Open(IndexPath);
        Assert.All(FarLeaves, leaf => Assert.Equal(new Cost(1, 1, leaf.Link.Length), CostOf(index, () => index.Count(KeyIn(leaf)))));
    }

    [Fact]
    public void APrefixWithMoreKeysThanAPageHoldsIsCountedAndSummedWithNoRead()
    {
        using PrefixIndex index = Open(IndexPath);
        int mostInAPage = Layout.Leaves.Max(leaf => leaf.Items.Length);
        IGrouping<string, Row>[] heavy =
            [.. Enumerable.Range(0, 7).SelectMany(length => Model.GroupBy(row => row.Key[..length])).Where(rows => rows.Count() > mostInAPage)];
        Assert.InRange(heavy.Length, 50, 1_000);
        Assert.All(heavy, rows => Assert.Equal(default, CostOf(index, () =>
            Assert.Equal((rows.Count(), rows.Sum(row => row.Weight)), (index.Count(rows.Key), index.Sum(rows.Key))))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    [InlineData(100)]
    public void TopReadsThePagesOfItsWinnersAlone(int count)
    {
        using PrefixIndex index = Open(IndexPath);
        foreach (string prefix in (string[])["", "a", "cb", "d/", "dab", "bbbb", Model[5_000].Key])
        {
            int[] winners = [.. RanksOf(prefix).OrderByDescending(rank => Model[rank].Weight).Take(count)];
            Cost cost = CostOf(index, () => Assert.Equal(winners, index.Top(prefix, count).Select(key => (int)key.Rank)));
            Assert.Equal(LeavesOf(winners).Length, cost.Pages);
        }
    }

    [Theory]
    [InlineData("", false, null)]
    [InlineData("", false, 0L)]
    [InlineData("", true, 0L)]
    [InlineData("c", false, 0L)]
    [InlineData("c", true, null)]
    public void AListingReadsEachOfItsPagesOnceInFewReads(string prefix, bool descending, long? cacheBytes)
    {
        using PrefixIndex index = Open(IndexPath, cacheBytes);
        Cost cost = CostOf(index, () =>
        {
            List<long> ranks = [];
            for (KeyCursor keys = index.Search(prefix, new SearchOptions { Descending = descending }); keys.MoveNext();)
            {
                Assert.True(keys.Weight == Model[keys.Rank].Weight && keys.Value.Length == Model[keys.Rank].Value.Length);
                ranks.Add(keys.Rank);
            }

            Assert.Equal(RanksOf(prefix).Count(), ranks.Count);
        });
        AssertReadOnce(LeavesOf(RanksOf(prefix)), cost, FewReads);
    }

    [Fact]
    public void AListingOrAWalkThatIsGivenUpHasReadLittleInVain()
    {
        using PrefixIndex index = Open(IndexPath);
        long largestPage = Layout.Leaves.Max(leaf => leaf.Link.Length);
        Cost listing = CostOf(index, () => Assert.Equal(200, index.EnumerateKeys("c").Take(200).Count()));
        Cost walk = CostOf(index, () => Assert.True(index.Match(KeyPattern.Glob("d**7"), default, Indexes.Token).MoveNext()));
        Cost folder = CostOf(index, () => Assert.NotEmpty(index.Children("", "7", startAfter: "c", new SearchOptions { Limit = 1 }, Indexes.Token).ToList()));
        Assert.All([listing, walk, folder], cost => Assert.InRange(cost.Bytes, 1, 5 * cost.Pages * largestPage));
    }

    [Theory]
    [InlineData("**7", "", null)]
    [InlineData("**7", "", 0L)]
    [InlineData("c**7", "c", 0L)]
    [InlineData("[bd]**7", "b d", 0L)]
    [InlineData("?ca**7", "aca bca cca dca", null)]
    public void AWalkReadsEachPageOnceAndSkipsThoseThatItsPatternRulesOut(string glob, string folders, long? cacheBytes)
    {
        using PrefixIndex index = Open(IndexPath, cacheBytes);
        int[] open = [.. folders.Split(' ').SelectMany(RanksOf)];
        Cost cost = CostOf(index, () => Assert.Equal(
            open.Select(rank => Model[rank].Key).Where(key => key[^1] == '7'), index.Match(KeyPattern.Glob(glob), default, Indexes.Token).ToStrings()));
        AssertReadOnce(LeavesOf(open), cost, FewReads);
    }

    [Fact]
    public void AWalkThatTheDirectorySettlesReadsNothing()
    {
        using PrefixIndex index = Open(IndexPath);
        Assert.Equal(default, CostOf(index, () => Assert.Equal(RanksOf("b").Count(), index.CountMatches(KeyPattern.Glob("b**"), Indexes.Token))));
        Assert.Equal(default, CostOf(index, () => Assert.Equal(0, index.CountMatches(KeyPattern.Glob("x**7"), Indexes.Token))));
        Assert.Equal(default, CostOf(index, () => Assert.Equal(["a", "b", "c", "d"], index.Children("").Select(child => child.Name))));
    }

    [Fact]
    public void ABatchReadsEachPageOnceAndNeighboursTogether()
    {
        using PrefixIndex index = Open(IndexPath, cacheBytes: 0);
        SpecifiedPage[] leaves = [.. FarLeaves[..12], FarLeaves[50], .. FarLeaves[100..108]];
        string[] keys = [.. leaves.SelectMany(leaf => Enumerable.Range(0, 3).Select(index => Model[leaf.FirstRank + (index % leaf.Items.Length)].Key))];
        new Random(1).Shuffle(keys);
        long[] ranks = new long[keys.Length];
        Assert.Equal(new Cost(leaves.Length, Reads: 3, leaves.Sum(leaf => leaf.Link.Length)), CostOf(index, () => index.Rank(keys, ranks)));
        Assert.Equal(keys, ranks.Select(rank => Model[rank].Key));
    }

    [Fact]
    public void ALongBatchReadsEachPageOnceIfTheCacheHoldsThem()
    {
        using PrefixIndex index = Open(IndexPath);
        string[] keys = [.. Model.Select(row => row.Key)];
        new Random(1).Shuffle(keys);
        AssertReadOnce(Layout.Leaves, CostOf(index, () => index.Count(keys, new long[keys.Length])), FarLeaves.Length - 1);
    }

    private static IEnumerable<int> RanksOf(string prefix) =>
        Enumerable.Range(0, Model.Length).Where(rank => Model[rank].Key.StartsWith(prefix, StringComparison.Ordinal));

    private static SpecifiedPage[] LeavesOf(IEnumerable<int> ranks) => [.. ranks.Select(rank => Layout.LeafOf(rank)).Distinct()];

    private static void AssertReadOnce(SpecifiedPage[] leaves, Cost cost, int mostReads)
    {
        long BytesBeyondFirstRead(PageLink link) => Math.Clamp(Layout.PagesStart + link.Offset + link.Length - FileFront.FirstReadBytes, 0, link.Length);

        Assert.Equal((leaves.Length, leaves.Sum(leaf => BytesBeyondFirstRead(leaf.Link))), (cost.Pages, cost.Bytes));
        Assert.InRange(cost.Reads, 1, mostReads);
    }

    private static Cost CostOf(PrefixIndex index, Action query)
    {
        PageTree tree = TreeOf(index);
        tree.Cache.Clear();
        (long pages, Traffic before) = (tree.PagesRead, index.Traffic);
        query();
        return new Cost(tree.PagesRead - pages, index.Traffic.Requests - before.Requests, index.Traffic.Bytes - before.Bytes);
    }

    private readonly record struct Cost(long Pages, long Reads, long Bytes);
}
