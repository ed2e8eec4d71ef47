using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Indexes;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>What queries cost, counted at the server.</summary>
public class RemoteRequestTests : RemoteTest
{
    [Theory]
    [InlineData("paged", null)]
    [InlineData("levels", null)]
    [InlineData("shards", null)]
    [InlineData("small", null)]
    [InlineData("small", "200")]
    [InlineData("small", "unknown size")]
    [InlineData("paged", "unknown size")]
    public void OpeningTakesOneGetOfOnePlainRange(string name, string? fault)
    {
        Site.Server.AddFaults([fault]);
        using PrefixIndex index = Site.Open(name);
        FaultyServer.Request request = Assert.Single(Site.Server.Received);
        Assert.Equal(("GET", "bytes=0-65535"), (request.Method, request.Headers["Range"]));
        Assert.Equal(new Traffic(1, Math.Min(Site.FirstRead, Site.Files[name].Length)), index.Traffic);
        AssertHas(index, Site.Model[name == "small" ? 99 : ^1]);
    }

    [Fact]
    public void ACountTakesAtMostOneRequestAndNoneIfItsPageIsCached()
    {
        using PrefixIndex index = Site.Open("paged");
        var random = new Random(1);
        string[] prefixes = [.. random.GetItems(Site.Model, 100).Select(row => row.Key[..random.Next(row.Key.Length + 1)])];
        Assert.Equal(1, prefixes.Max(prefix => RequestsOf(() => index.Count(prefix))));
        Assert.Equal(0, prefixes.Max(prefix => RequestsOf(() => index.Count(prefix))));
    }

    [Fact]
    public void EachLevelOfADirectoryAddsOneRequestOnce()
    {
        using PrefixIndex index = Site.Open("levels");
        int levels = ((PagedEngine)index.Engine).Tree.Root.Level;
        Assert.InRange(levels, 2, 9);
        Assert.Equal(levels, RequestsOf(() => index.Count(Site.LateIn(3).Key)));
        Assert.Equal(0, RequestsOf(() => index.Count(Site.LateIn(3).Key)));
    }

    [Fact]
    public async Task QueriesThatMissTheSamePageShareItsRequest()
    {
        using PrefixIndex index = Site.Open("shards");
        Assert.All(
            await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => index.ContainsAsync(Site.LateIn(2).Key, Token).AsTask())), Assert.True);
        Assert.Equal(3, Site.Server.Requests);
    }

    [Theory]
    [InlineData("paged", 1)]
    [InlineData("shards", 2)]
    public void ABatchOverlapsItsRequestsAndJoinsNeighbours(string name, int rounds)
    {
        // Five clusters of neighbouring pages, one in each shard. No read is answered until five are waiting.
        using PrefixIndex index = Site.Open(name, "async");
        string[] keys = [.. from step in Enumerable.Range(0, 12) from shard in Enumerable.Range(
            1, 5) select Site.Model[(shard * Site.KeysPerShard) - 50 - (step * 20)].Key];
        TaskCompletionSource[] waves = [new(), new()];
        int calls = 0;
        Site.InReader = _ =>
        {
            (int wave, int place) = Math.DivRem(Interlocked.Increment(ref calls) - 1, 5);
            if (place == 4)
            {
                waves[wave].SetResult();
            }

            return waves[wave].Task.WaitAsync(Patience, Token);
        };
        long[] counts = new long[keys.Length];
        index.Count(keys, counts);
        Assert.All(counts, count => Assert.Equal(1, count));
        Assert.Equal(5 * rounds, calls);
    }

    [Theory]
    [InlineData("paged", "listing", 8)]
    [InlineData("paged", "backward", 8)]
    [InlineData("paged", "scan", 8)]
    [InlineData("levels", "listing", 200)]
    [InlineData("levels", "scan", 200)]
    [InlineData("shards", "listing", 25)]
    [InlineData("shards", "scan", 25)]
    public void AListingOrAScanFetchesNoByteTwice(string name, string query, int mostRequests)
    {
        using PrefixIndex index = Site.Open(name);
        Assert.Equal(
            query == "scan" ? Site.Model.Length / 10 : 8 * Site.Model.Length / 10,
            query == "scan"
                ? index.CountMatches(KeyPattern.Glob("**7"), Token)
                : index.EnumerateKeys("usr/", new SearchOptions { Descending = query == "backward" }).Count());
        Site.Read[] reads = [.. Site.Reads.OrderBy(read => read.Name).ThenBy(read => read.Offset)];
        Assert.DoesNotContain(reads.Zip(reads.Skip(1)), pair =>
            pair.First.Name == pair.Second.Name && pair.First.Offset + pair.First.Length > pair.Second.Offset);
        Assert.InRange(reads.Length, 2, mostRequests);
    }

    [Theory]
    [InlineData("shards", "url")]
    [InlineData("mixed", "sync")]
    public void AManifestOpensOnlyTheShardsThatAreNeeded(string name, string way)
    {
        using PrefixIndex index = Site.Open(name, way);
        string[] settled = ["", "a", "zz", $"{Site.Model[Site.KeysPerShard - 1].Key}!"];
        long[] counts = new long[settled.Length];
        index.Count(settled, counts);
        Assert.Equal([Site.Model.Length, 0, 0, 0], counts);
        Assert.Equal(counts, settled.Select(prefix => index.Count(prefix)));
        Assert.Equal(Site.Model.Sum(row => row.Weight), index.Sum(""));
        Assert.DoesNotContain(settled[1..], key => index.Contains(key));
        Assert.Equal([name], Site.NamesRead);

        index.Count([$"{Site.LateIn(3).Key}!"], counts);
        AssertHas(index, Site.LateIn(3));
        Assert.Equal([name, $"{name}-3"], Site.NamesRead);

        Assert.Equal(Site.Model.Where(row => row.Key[0] == 'u').Sum(row => row.Weight), index.Sum("usr/"));
        Assert.Equal([name, $"{name}-0", $"{name}-3", $"{name}-4"], Site.NamesRead);
    }

    [Fact]
    public void AShardIsAskedForWithTheManifestsQueryAndCredentials()
    {
        using PrefixIndex index = Site.Open("shards");
        AssertHas(index, Site.Model[0]);
        Assert.Equal(["/data/shards?signature=secret", "/data/shards-0?signature=secret"], Site.Server.Received.Select(request => request.Target));
        Assert.Single(Site.Server.Received.DistinctBy(request => request.Headers["Authorization"]));
    }

    [Theory]
    [InlineData("url")]
    [InlineData("sync")]
    public void TheDownloadLimitNamesThePagedEngine(string way)
    {
        RemoteFile Limited(string name, long bytes) => Site.Remote(name, way) with { MaxDownloadBytes = bytes };
        int size = Site.Files["whole"].Length;
        string error = Assert.ThrowsAny<InvalidOperationException>(() => PrefixIndex.OpenRemote(Limited("whole", size - 1))).Message;
        Assert.Contains("paged", error, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error, StringComparison.Ordinal);
        Assert.Single(Site.Reads);

        using PrefixIndex whole = PrefixIndex.OpenRemote(Limited("whole", size)), mixed = PrefixIndex.OpenRemote(Limited("mixed", 0));
        AssertHas(whole, Site.LateIn(4));
        AssertHas(mixed, Site.LateIn(1));
        Assert.ThrowsAny<InvalidOperationException>(() => mixed.Count(Site.LateIn(2).Key));
    }

    private int RequestsOf(Action query)
    {
        int before = Site.Server.Requests;
        query();
        return Site.Server.Requests - before;
    }
}
