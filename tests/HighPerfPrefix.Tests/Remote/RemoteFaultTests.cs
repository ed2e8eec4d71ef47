using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Indexes;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>Servers and readers that fail or stall.</summary>
public class RemoteFaultTests : RemoteTest
{
    private static readonly string Key = Site.LateIn(2).Key;

    [Theory]
    [InlineData("403", "expired")]
    [InlineData("503", "status 503")]
    [InlineData("short body", "ended its response early")]
    [InlineData("200", "ignores Range")]
    [InlineData("login page", "web page")]
    [InlineData("flipped bit", "damaged")]
    public async Task AFailedRequestIsClearKeepsSecretsAndPoisonsNothing(string fault, string message)
    {
        async Task AssertFailsAsync(Func<Task> query, params string[] faults)
        {
            Site.Server.AddFaults(faults);
            IOException error = await Assert.ThrowsAnyAsync<IOException>(query);
            Assert.Contains(message, error.Message, StringComparison.Ordinal);
            Assert.Contains($"{Site.Server.Origin}/data/", error.Message, StringComparison.Ordinal);
            Assert.DoesNotContain("secret", error.ToString(), StringComparison.Ordinal);
        }

        // The first shard of "mixed" is fetched whole, and all of its first read is checked.
        await AssertFailsAsync(() => PrefixIndex.OpenRemoteAsync(Site.Remote("mixed-0"), default, Token), fault);
        foreach (string name in (string[])["paged", "mixed"])
        {
            using PrefixIndex index = Site.Open(name);
            await AssertFailsAsync(() => index.CountAsync(Key, Token).AsTask(), fault);
            await AssertFailsAsync(() => Task.FromResult(index.Count(Key)), fault);
            await AssertFailsAsync(() => Task.Run(() => index.Count([Key], new long[1]), Token), fault);
            AssertHas(index, Site.LateIn(2));
        }
    }

    [Fact]
    public void AnEmptyFileIsCalledSo()
    {
        Site.Files["empty"] = [];
        Site.Server.AddFaults(null, "200");
        Assert.All([1, 2], _ => Assert.Contains("is empty", Assert.Throws<IOException>(() => Site.Open("empty")).Message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("paged", false)]
    [InlineData("shards", false)]
    [InlineData("paged", true)]
    [InlineData("shards", true)]
    public async Task AReadersErrorReachesTheCallerOnce(string name, bool isTimeOut)
    {
        using PrefixIndex index = Site.Open(name, "async");
        Exception error = isTimeOut ? new TaskCanceledException("The bucket is slow.") : new UnauthorizedAccessException();
        Site.InReader = _ => throw error;
        Assert.Same(error, Record.Exception(() => index.Count(Key)));

        var failing = new TaskCompletionSource();
        Site.InReader = _ => failing.Task;
        Task query = index.CountAsync(Key, Token).AsTask();
        failing.SetException(error);
        Assert.IsType(error.GetType(), await Record.ExceptionAsync(() => query));

        Site.InReader = null;
        AssertHas(index, Site.LateIn(2));
        Assert.Equal(Site.Served.Requests + 2, index.Traffic.Requests);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(int.MaxValue)]
    public void AReaderThatMiscountsIsRefused(int count) => Assert.Contains(
        $"reported {count} bytes",
        Assert.Throws<IOException>(() => PrefixIndex.OpenRemote(RemoteFile.FromReader(new Miscounter(count)))).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("url")]
    [InlineData("sync")]
    public void AListingGoesOnOnceAMissingShardIsBack(string way)
    {
        using PrefixIndex index = Site.Open("shards", way);
        Assert.True(Site.Files.TryRemove("shards-2", out byte[] shard));
        KeyCursor cursor = index.Search("usr/");
        List<string> errors = [];
        for (bool goesOn = true; goesOn;)
        {
            try
            {
                goesOn = cursor.MoveNext();
                Assert.True(!goesOn || cursor.Current.SequenceEqual(KeySets.Utf8(Site.Model[cursor.Rank].Key)));
            }
            catch (IOException error)
            {
                errors.Add(error.Message);
                Assert.True(Site.Files.TryAdd("shards-2", shard));
            }
        }

        Assert.Contains("shards-2", Assert.Single(errors), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("levels")]
    [InlineData("shards")]
    [InlineData("mixed")]
    public async Task AsyncQueriesHoldNoThreadAndCanBeCancelled(string name)
    {
        using PrefixIndex index = Site.Open(name);
        using var stop = new CancellationTokenSource();
        Site.Server.AddFaults("stall");

        // This one thread starts them all while the server is silent.
        Task[] queries =
        [
            index.CountAsync(Key, stop.Token).AsTask(),
            index.RankAsync(Key, stop.Token).AsTask(),
            index.GetValueAsync(Key, stop.Token).AsTask(),
            index.GetKeyAsync((3 * Site.KeysPerShard) - 100, stop.Token).AsTask(),
            index.CountRangeAsync(Key, Key, RangeEnds.Closed, stop.Token).AsTask(),
            index.SearchAsync(Key, default, stop.Token).ToListAsync(stop.Token).AsTask(),
        ];
        Task<bool> patient = index.ContainsAsync(Key, Token).AsTask();
        await Site.Server.Stalled;
        Assert.DoesNotContain(queries, query => query.IsCompleted);
        await stop.CancelAsync();
        await Assert.AllAsync(queries, query => Assert.ThrowsAnyAsync<OperationCanceledException>(() => query.WaitAsync(Patience, Token)));
        Site.Server.Release();
        Assert.True(await patient);
    }

    [Fact]
    public async Task OpeningAndWalkingCanBeCancelled()
    {
        using PrefixIndex index = Site.Open("paged");
        using var stop = new CancellationTokenSource();
        Site.Server.AddFaults("stall", "stall");
        Task[] calls =
        [
            PrefixIndex.OpenRemoteAsync(Site.Remote("whole"), default, stop.Token),
            Task.Run(() => index.CountMatches(KeyPattern.Glob($"{Key}*"), stop.Token), Token),
        ];
        Worker.WaitUntil(() => Site.Server.Requests == 3);
        await stop.CancelAsync();
        await Assert.AllAsync(calls, call => Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.WaitAsync(Patience, Token)));
    }

    [Theory]
    [InlineData("paged", "url")]
    [InlineData("paged", "async")]
    [InlineData("shards", "url")]
    [InlineData("shards", "async")]
    public async Task DisposingEndsEveryQueryThatIsStalled(string name, string way)
    {
        PrefixIndex index = Site.Open(name, way);
        Site.Server.AddFaults("stall", "stall", "stall");
        Site.InReader = _ => new TaskCompletionSource().Task;
        Task waiting = index.CountAsync(Key, Token).AsTask();
        Worker[] workers = [new(() => index.Count(Key)), new(() => index.Count(Key)), new(() => index.Count([Key], new long[1]))];
        Array.ForEach(workers, worker => worker.WaitUntilIdle());

        await Task.Run(index.Dispose, Token).WaitAsync(Patience, Token);
        Array.ForEach(workers, worker => Assert.Throws<ObjectDisposedException>(worker.Finish));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting);
        Assert.True(SpinWait.SpinUntil(() => Site.OpenShardReaders.IsEmpty, Patience));
    }

    [Fact]
    public async Task DisposingClosesAShardThatArrivedForACancelledQuery()
    {
        PrefixIndex index = Site.Open("shards", "sync");
        AssertHas(index, Site.LateIn(0));
        using var stop = new CancellationTokenSource();
        var arrival = new TaskCompletionSource();
        Site.InReader = _ => arrival.Task;
        Task query = index.CountAsync(Key, stop.Token).AsTask();
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => query);
        await Task.Run(arrival.SetResult, Token);

        Assert.Equal(2, Site.OpenShardReaders.Count);
        index.Dispose();
        Assert.True(SpinWait.SpinUntil(() => Site.OpenShardReaders.IsEmpty, Patience));
    }

    [Theory]
    [InlineData("paged")]
    [InlineData("shards")]
    public async Task AReaderCannotDisposeItsOwnIndex(string name)
    {
        PrefixIndex index = Site.Open(name, "sync");
        AssertHas(index, Site.Model[0]);
        Site.InReader = _ =>
        {
            index.Dispose();
            return Task.CompletedTask;
        };
        await Assert.ThrowsAsync<InvalidOperationException>(() => Task.Run(() => index.Count(Key), Token).WaitAsync(Patience, Token));
        Site.InReader = null;
        Assert.All([0, 2], shard => AssertHas(index, Site.LateIn(shard)));
        index.Dispose();
    }

    private sealed class Miscounter(int count) : IRangeReader
    {
        public ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken cancellationToken) => new(count);
    }
}
