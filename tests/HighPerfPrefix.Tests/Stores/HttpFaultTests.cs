using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class HttpFaultTests : HttpTest
{
    [Theory]
    [InlineData("own ETag")]
    [InlineData("Bytes")]
    [InlineData("BYTES")]
    [InlineData("unknown size")]
    [InlineData("to the end")]
    [InlineData("typed as HTML")]
    [InlineData("206\nContent-Encoding: aws-chunked")]
    [InlineData("206\nContent-Encoding: UTF-8")]
    public void AHarmlessOddityCostsNoFurtherRequest(string oddity)
    {
        using var server = new FaultyServer(Text, oddity, oddity);
        using PrefixIndex index = Open(server);
        AssertAnswers(index);
        AssertAnswers(index);
        Assert.Equal(2, server.Requests);
    }

    [Fact]
    public void TheRestOfAShorterRangeIsAskedForWithoutUsingUpRetries()
    {
        using var server = new FaultyServer(Text, "half", "one byte", "503", "half", "503");
        using PrefixIndex index = Open(server, Options with { Retries = 1 });
        index.Verify(Indexes.Token);
        int[] starts = [0, 10_000, 10_001, 10_001, 15_001, 15_001];
        Assert.Equal(starts.Select(start => $"bytes={start}-19999"), server.Received.Select(request => request.Headers["Range"]));
    }

    [Theory]
    [InlineData("503", "status 503")]
    [InlineData("429", "status 429")]
    [InlineData("520", "status 520")]
    [InlineData("521", "status 521")]
    [InlineData("522", "status 522")]
    [InlineData("523", "status 523")]
    [InlineData("524", "status 524")]
    [InlineData("618", "status 618")]
    [InlineData("200", "ignores Range requests")]
    [InlineData("cut head", "ended its response early")]
    [InlineData("short body", "ended its response early")]
    [InlineData("short body of no stated length", "ended its response early")]
    public void ATransientFaultIsRetriedUpToTheLimit(string fault, string message)
    {
        using var server = new FaultyServer(Text, [.. Enumerable.Repeat(fault, 5)]);
        using PrefixIndex index = Open(server);
        AssertFails(index, $"{message}, in the last of 3 attempts");
        Assert.Equal(3, server.Requests);
        Assert.Equal((100, 6), (index.Count("0001"), server.Requests));
    }

    [Theory]
    [InlineData("403", "presigned URL has not expired")]
    [InlineData("501", "status 501")]
    [InlineData("other range", "another Content-Range")]
    [InlineData("no range", "another Content-Range")]
    [InlineData("lines", "another Content-Range")]
    [InlineData("login page", "a web page, perhaps a login page")]
    [InlineData("511", "log in to the network")]
    [InlineData("other size", "20001 bytes")]
    [InlineData("gzip", "Content-Encoding")]
    [InlineData("206\nContent-Encoding: aws-chunked, br", "Content-Encoding")]
    [InlineData("525", "status 525")]
    [InlineData("flipped bit", "has changed")]
    [InlineData("flipped bit\nContent-Encoding: aws-chunked", "has changed")]
    public void ALastingFaultIsNotRetried(string fault, string message)
    {
        using var server = new FaultyServer(Text, fault);
        using PrefixIndex index = Open(server);
        AssertFails(index, message);
        Assert.Equal(1, server.Requests);
    }

    [Fact]
    public void TheBodyOfAStrayWholeFileIsNotWaitedFor()
    {
        using var server = new FaultyServer(Text, "200 stalled");
        using PrefixIndex index = Open(server, Options with { Timeout = Timeout.InfiniteTimeSpan });
        new Worker(() => AssertAnswers(index)).Finish();
        Assert.Equal(2, server.Requests);
    }

    [Theory]
    [InlineData("RateLimit: \"resolvers\";r=0;t=25", 25)]
    [InlineData("ratelimit: \"day\";r=9;t=8000, \"burst\"; r=0; t=2, \"minute\";t=7;r=0", 7)]
    [InlineData("RateLimit: \"resolvers\";r=0;t=-1", 0)]
    [InlineData("RateLimit: soon", 0)]
    [InlineData("RateLimit: \"resolvers\";r=0;t=25\r\nRetry-After: 3", 3)]
    public void ARetryWaitsForTheQuotaToBeRenewed(string header, int seconds)
    {
        List<TimeSpan> pauses = [];
        using var server = new FaultyServer(Text, $"429\n{header}");
        using PrefixIndex index = Open(server, Options with { Delay = (pause, _) => Task.Run(() => pauses.Add(pause), Indexes.Token) });
        AssertAnswers(index);
        Assert.Equal(seconds, (int)Assert.Single(pauses).TotalSeconds);
    }

    [Fact]
    public void AQuotaThatOutlastsTheTimeOutIsAnErrorAtOnce()
    {
        using var server = new FaultyServer(Text, "429\nRateLimit: \"resolvers\";r=0;t=240");
        using PrefixIndex index = Open(server);
        AssertFails(index, "allows no more requests for 240 s");
        Assert.Equal(1, server.Requests);
    }

    [Theory]
    [InlineData("stall")]
    [InlineData("stalled body")]
    public void ASilentServerTimesOut(string fault)
    {
        using var server = new FaultyServer(Text, fault);
        using PrefixIndex index = Open(server, new HttpKeyOptions { Retries = 0, Timeout = TimeSpan.FromMilliseconds(100) });
        AssertFails(index, "timed out");
    }

    [Fact]
    public async Task AnAsyncQueryReturnsBeforeTheServerAnswersAndCanBeCancelled()
    {
        Func<PrefixIndex, CancellationToken, Task>[] queries =
        [
            (index, token) => index.CountAsync("0001", token).AsTask(),
            (index, token) => index.GetKeyAsync(7, token).AsTask(),
            (index, token) => index.SearchAsync("0001", default, token).ToListAsync(CancellationToken.None).AsTask(),
            (index, token) => index.SearchRangeAsync("0", "1", cancellationToken: CancellationToken.None).ToListAsync(token).AsTask(),
        ];
        foreach (var query in queries)
        {
            using var server = new FaultyServer(Text, "stall");
            using PrefixIndex index = Open(server);
            using var cancellation = new CancellationTokenSource();
            Task answer = query(index, cancellation.Token);
            await server.Stalled;
            Assert.False(answer.IsCompleted);
            await cancellation.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => answer);
        }
    }

    [Fact]
    public async Task DisposingEndsAWaitingQueryAndSparesTheCallersClient()
    {
        using var server = new FaultyServer(Text, "stall");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        PrefixIndex index = Open(server, Options with { HttpClient = client });
        Task answer = index.CountAsync("0001", Indexes.Token).AsTask();
        await server.Stalled;
        index.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => answer);

        using PrefixIndex next = Open(server, Options with { HttpClient = client });
        Assert.Equal(100, await next.CountAsync("0001", Indexes.Token));
    }

    [Theory]
    [InlineData("stall")]
    [InlineData("stalled body")]
    public async Task DisposingCancelsTheRequestOfABlockedQuery(string fault)
    {
        Action<PrefixIndex>[] queries =
        [
            index => index.Count("0001"),
            index => index.Count(["0001"], new long[1]),
            index => index.Search("0001"),
            index => _ = index.SearchAsync("0001").ToBlockingEnumerable().First(),
            index => index.Verify(),
        ];
        foreach (Action<PrefixIndex> query in queries)
        {
            using var server = new FaultyServer(Text, fault);
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };
            PrefixIndex index = Open(server, new HttpKeyOptions { Timeout = Timeout.InfiniteTimeSpan, HttpClient = client });
            var reader = new Worker(() => query(index));
            await server.Stalled;
            new Worker(index.Dispose).Finish();
            Assert.Throws<ObjectDisposedException>(reader.Finish);
        }
    }

    [Fact]
    public void AHandlerCannotDisposeItsOwnIndex()
    {
        using var server = new FaultyServer(Text);
        var handler = new DisposingHandler();
        using var client = new HttpClient(handler);
        using PrefixIndex index = handler.Index = Open(server, Options with { HttpClient = client });
        Assert.Throws<InvalidOperationException>(new Worker(() => index.Count("0001")).Finish);
    }

    [Fact]
    public void OnlyHttpUrlsAreTaken() => Assert.Throws<ArgumentException>(() => ExternalKeys.FromUrl(new Uri("file:///keys.txt")));

    private sealed class DisposingHandler : HttpMessageHandler
    {
        public PrefixIndex Index { get; set; }

        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            Index.Dispose();
            return Task.FromResult(new HttpResponseMessage());
        }
    }
}
