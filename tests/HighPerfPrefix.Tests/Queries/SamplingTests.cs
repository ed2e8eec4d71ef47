using HighPerfPrefix.Hashing;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Queries;

public sealed class SamplingTests
{
    [Fact]
    public void ASampleHoldsDistinctMatchesInOrderAndListingItReadsOneKeyMore()
    {
        Scenario scenario = KeySets.Mixed;
        var store = new CountingKeyStore(scenario.Keys);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(scenario.Keys, new BuildOptions { KeyStorage = KeyStorage.None }), store);
        foreach (Probe probe in scenario.Probes.Take(200))
        {
            foreach (int size in (int[])[0, 1, 5, Math.Max(probe.Count - 1, 0), probe.Count + 1])
            {
                long[] ranks = new long[size];
                int before = store.Reads;
                ranks = ranks[..index.Sample(probe.Text, ranks, seed: (ulong)before, Indexes.Token)];

                Assert.Equal(Math.Min(size, probe.Count), ranks.Length);
                Assert.True(ranks.Zip(ranks.Skip(1)).All(pair => pair.First < pair.Second));
                Assert.True(ranks.All(rank => index.GetKey(rank).StartsWith(probe.Text)));
                Assert.InRange(store.Reads - before, ranks.Length, ranks.Length + 1);
            }
        }
    }

    [Theory]
    [InlineData(7, 1, 7)]
    [InlineData(7, 3, 35)]
    [InlineData(9, 7, 36)]
    [InlineData(10, 5, 252)]
    [InlineData(23, 2, 253)]
    public void EverySubsetIsEquallyLikely(int keyCount, int size, int subsets)
    {
        const int Expected = 200;
        using PrefixIndex index = Indexes.Build(["a", "c", .. Enumerable.Range(0, keyCount).Select(number => $"b{number}")]);
        long[] ranks = new long[size];
        int[] counts = [.. Enumerable.Range(0, subsets * Expected).CountBy(SubsetOf).Select(subset => subset.Value)];

        Assert.Equal(subsets, counts.Length);
        AssertFits(counts, Expected);

        long SubsetOf(int seed) => ranks.Take(index.Sample("b", ranks, (ulong)seed)).Sum(rank => 1L << (int)rank);
    }

    [Fact]
    public void ALargeSampleSpreadsEvenlyOverRanksBeyond32Bits()
    {
        const int Bins = 100, Expected = 1_000;
        const long Start = 5, BinWidth = 600_000_007;
        long[] ranks = new long[Bins * Expected];
        var random = new RandomStream(seed: 1);
        RankSampler.Fill(new RankRange(Start, Start + (Bins * BinWidth)), ranks, ref random, Indexes.Token);

        AssertFits([.. ranks.CountBy(rank => (rank - Start) / BinWidth).Select(bin => bin.Value)], Expected);
        AssertFits([.. ranks.CountBy(rank => rank % Bins).Select(bin => bin.Value)], Expected);
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.ZFast)]
    public void ASeedAlwaysGivesTheSameSampleWithoutAllocating(IndexEngine engine)
    {
        using PrefixIndex index = Indexes.Build(KeySets.Numbers(1_000), new BuildOptions { Engine = engine });
        long[] ranks = new long[4];

        Assert.Equal(0, Allocations.Of(() => index.Sample("4", ranks, seed: 7)));
        Assert.Equal([370, 401, 405, 444], ranks);
    }

    /// <summary>Pearson's test, within four standard deviations either way: counts that are too even are not random either.</summary>
    private static void AssertFits(int[] counts, double expected)
    {
        double freedom = counts.Length - 1, slack = 4 * Math.Sqrt(2 * freedom);
        Assert.InRange(counts.Sum(count => (count - expected) * (count - expected) / expected), freedom - slack, freedom + slack);
    }
}
