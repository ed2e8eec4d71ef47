using HighPerfPrefix.Tests.Queries;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class HttpKeyTests(Nginx nginx) : IClassFixture<Nginx>
{
    private const int LargeCount = 30_000;

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.ZFast)]
    [InlineData(IndexEngine.ConstantTime)]
    public async Task RemoteKeysAnswerAsTheModel(IndexEngine engine)
    {
        string path = TextFiles.Index(nginx.PathOf($"{engine}.txt"), TextFiles.Join(TextFiles.Tree.Keys, "\r\n"), new BuildOptions { Engine = engine });
        using var index = PrefixIndex.Open(path, ExternalKeys.FromUrl(nginx.UrlOf($"{engine}.txt?signature=a%2Fb")));
        var scenario = new Scenario(TextFiles.Tree.Keys, probeCount: 24);
        index.AssertAnswers(scenario);
        await AsyncQueryTests.AssertAnswersAsync(index, scenario);
    }

    [Fact]
    public void OpeningMakesNoRequestAndACountOneSmallGet()
    {
        Assert.Empty(nginx.RequestsOf(() => OpenLarge().Dispose()));
        using PrefixIndex index = OpenLarge();
        Assert.Empty(nginx.RequestsOf(() => index.LocateWeak("01")));
        foreach (Func<long> count in new Func<long>[] { () => index.Count("01"), () => index.CountAsync("01").AsTask().Result })
        {
            (string method, long bytes) = Assert.Single(nginx.RequestsOf(() => Assert.Equal(10_000, count())));
            Assert.Equal("GET", method);
            Assert.InRange(bytes, 4096, 8192);
        }
    }

    [Fact]
    public void ACounterIsBuiltFromAListingAndNotKeyByKey()
    {
        using PrefixIndex index = OpenLarge();

        // One request verifies the text, and three list it.
        Assert.Equal(4, nginx.RequestsOf(() => ApproximateCounter.Build(index, errorBound: 64, Indexes.Token).Dispose()).Length);
    }

    [Theory]
    [InlineData(false, null, 3, 3_020_000)]
    [InlineData(true, null, 3, 3_020_000)]
    [InlineData(false, 10L, 1, 8192)]
    [InlineData(true, 10L, 1, 8192)]
    public void AListingMakesFewRequestsAndFetchesNoMoreThanItsPage(bool descending, long? limit, int requests, long mostBytes)
    {
        using PrefixIndex index = OpenLarge();
        var options = new SearchOptions { Descending = descending, Limit = limit };
        string[] lines = File.ReadAllLines(nginx.PathOf("large.txt"));
        string[] expected = [.. (descending ? Enumerable.Reverse(lines) : lines).Take((int)(limit ?? LargeCount))];
        Func<IEnumerable<string>>[] listings =
        [
            () => index.Search("0", options).ToStrings(),
            () => index.SearchAsync("0", options).ToBlockingEnumerable(),
        ];
        foreach (var list in listings)
        {
            var made = nginx.RequestsOf(() => Assert.True(expected.SequenceEqual(list())));
            Assert.Equal(requests, made.Length);
            Assert.InRange(made.Sum(request => request.Bytes), 1, mostBytes);
        }
    }

    [Fact]
    public void ABatchSharesRequestsBetweenKeysThatLieClose()
    {
        using PrefixIndex index = OpenLarge();
        int[] numbers = [.. Enumerable.Range(0, 30).Select(i => (i % 3 * 10_000) + (i * 20))];
        long[] ranks = new long[numbers.Length];
        Assert.Equal(3, nginx.RequestsOf(() => index.Rank(Array.ConvertAll(numbers, number => $"{number:D6}"), ranks)).Length);
        Assert.Equal(numbers.Select(number => (long)number), ranks);
    }

    [Fact]
    public void AServerThatIgnoresRangesOrLacksTheFileIsAnError()
    {
        foreach ((string folder, string message) in new[] { ("whole/", "ignores Range"), ("missing/", "status 404"), ("private/", "status 401") })
        {
            using PrefixIndex index = OpenLarge(nginx.UrlOf($"{folder}large.txt"));
            IOException error = Assert.Throws<IOException>(() => index.Count("01"));
            Assert.Contains(message, error.Message, StringComparison.Ordinal);
            Assert.Equal(folder == "whole/", error.Message.Contains("attempts", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("private/large.txt")]
    [InlineData("moved/private/large.txt")]
    public void CredentialsInTheUrlAreSent(string name)
    {
        using PrefixIndex index = OpenLarge(new UriBuilder(nginx.UrlOf(name)) { UserName = "u", Password = "p%40ss" }.Uri);
        Assert.Equal(10_000, index.Count("01"));
        index.Verify(Indexes.Token);
    }

    [Theory]
    [InlineData("same size", "differ")]
    [InlineData("longer", "100001 bytes")]
    [InlineData("cut", "10 bytes")]
    public void AChangedObjectIsAnError(string change, string evidence)
    {
        string text = nginx.PathOf("changing.txt");
        using var index = PrefixIndex.Open(TextFiles.Index(text, TextFiles.Numbered(1_000)), ExternalKeys.FromUrl(nginx.UrlOf("changing.txt")));
        if (change == "cut")
        {
            File.WriteAllBytes(text, new byte[10]);
        }
        else
        {
            TextFiles.Overwrite(text, change == "longer" ? 100_000 : 50_000, "x"u8);
        }

        Assert.Contains(evidence, Assert.Throws<IndexFormatException>(() => index.Count("000500")).Message, StringComparison.Ordinal);
        Assert.Throws<IndexFormatException>(() => index.Verify(Indexes.Token));
    }

    [Fact]
    public void AChangeFailsOnlyTheQueriesThatReadIt()
    {
        string text = nginx.PathOf("touched.txt");
        string path = TextFiles.Index(text, TextFiles.Numbered(1_000));
        using var index = PrefixIndex.Open(path, ExternalKeys.FromUrl(nginx.UrlOf("touched.txt")));
        Assert.Equal(1, index.Count("000500"));

        // nginx makes its ETag from the modification time.
        TextFiles.Overwrite(text, 0, "x"u8);
        File.SetLastWriteTimeUtc(text, DateTime.UnixEpoch.AddDays(1));
        Assert.Equal(1, index.Count("000500"));
        Assert.Throws<IndexFormatException>(() => index.Count("000000"));
    }

    [Theory]
    [InlineData("000000")]
    [InlineData("020000")]
    public void ALoginPageThatIsServedInRangesIsNamedWhereverTheKeyLies(string prefix)
    {
        File.WriteAllText(nginx.PathOf("login.html"), "<html>Sign in</html>");
        using PrefixIndex index = OpenLarge(nginx.UrlOf("moved/login.html"));
        Assert.Contains("login page", Assert.Throws<IOException>(() => index.Count(prefix)).Message, StringComparison.Ordinal);
    }

    private PrefixIndex OpenLarge(Uri url = null)
    {
        string text = nginx.PathOf("large.txt");
        return PrefixIndex.Open(
            File.Exists(text) ? text + ".hpx" : TextFiles.Index(text, TextFiles.Numbered(LargeCount), Indexes.WithoutLabels),
            ExternalKeys.FromUrl(url ?? nginx.UrlOf("large.txt")));
    }
}
