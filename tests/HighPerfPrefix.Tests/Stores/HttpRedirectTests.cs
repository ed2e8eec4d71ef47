using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

public sealed class HttpRedirectTests : HttpTest
{
    private static readonly HttpKeyOptions WithSecrets = new() { Retries = 0, Headers = ["X-Key: secret", "Cookie: id=secret"] };

    [Theory]
    [InlineData(300)]
    [InlineData(301)]
    [InlineData(302)]
    [InlineData(303)]
    [InlineData(307)]
    [InlineData(308)]
    public void ARedirectWithinTheOriginKeepsCredentialsAndIsFollowedOnce(int status)
    {
        using var server = new FaultyServer(Text);
        server.AddFaults($"{status} {server.Origin}/new/first", $"{status} second?v=a%2Fb");
        using PrefixIndex index = Open(server, WithSecrets);
        AssertAnswers(index);
        AssertAnswers(index);
        Assert.Equal(
            [server.Url.PathAndQuery, "/new/first", "/new/second?v=a%2Fb", "/new/second?v=a%2Fb"],
            server.Received.Select(request => request.Target));
        Assert.All(server.Received, request => Assert.Equal(["Authorization", "Cookie", "X-Key"], CredentialsIn(request)));
    }

    [Theory]
    [InlineData("/a%7Eb/%41?sig=%7e%2D%2f~", "/a%7Eb/%41?sig=%7e%2D%2f~")]
    [InlineData("x/../%7E?s=%257E#part", "/%7E?s=%257E")]
    [InlineData("?s=%7E", "/keys.txt?s=%7E")]
    [InlineData("/a b%7E?100%", "/a%20b%7E?100%25")]
    public void ARedirectKeepsItsEscapes(string location, string target)
    {
        using var server = new FaultyServer(Text, $"302 {location}");
        using PrefixIndex index = Open(server);
        AssertAnswers(index);
        AssertAnswers(index);
        Assert.Equal([target, target], server.Received.Skip(1).Select(request => request.Target));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheCallersUrlKeepsItsEscapes(bool ownClient)
    {
        using var server = new FaultyServer(Text, "302 next");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using PrefixIndex index = Open(new Uri($"{server.Origin}/d/%7Ekeys?sig=%7E"), Options with { HttpClient = ownClient ? client : null });
        AssertAnswers(index);
        Assert.Equal(["/d/%7Ekeys?sig=%7E", "/d/next"], server.Received.Select(request => request.Target));
    }

    [Fact]
    public void ALinkThatWasSignedForOneRangeIsReplacedByOneForAll()
    {
        using FaultyServer other = new(Text, null, "403"), server = new(Text, $"302 {other.Origin}/one", "307 /moved", $"302 {other.Origin}/all");
        using PrefixIndex index = Open(server, WithSecrets);
        for (int query = 0; query < 3; query++)
        {
            AssertAnswers(index);
        }

        Assert.Equal([true, false, false], server.Received.Select(request => request.Range is not null));
        Assert.Equal(["/one", "/one", "/all", "/all"], other.Received.Select(request => request.Target));
        Assert.All(other.Received, request => Assert.NotNull(request.Range));
    }

    [Fact]
    public void AWholeFileThatAnswersTheRequestForALinkIsNotRead()
    {
        using var server = new FaultyServer(Text, "302 /one", "403", "302 /all", "200 stalled");
        using PrefixIndex index = Open(server, WithSecrets);
        AssertAnswers(index);
        Assert.Equal([true, true, false, false, true], server.Received.Select(request => request.Range is not null));
    }

    [Fact]
    public void ALinkIsAskedForWithoutARangeOnlyOnce()
    {
        using FaultyServer other = new(Text, "403", "403"), server = new(Text, $"302 {other.Origin}", $"302 {other.Origin}");
        using PrefixIndex index = Open(server);
        AssertFails(index, "status 403");
        Assert.Equal((2, 2), (server.Requests, other.Requests));
    }

    [Fact]
    public void CredentialsNeverReachAnotherOriginNorComeBackFromIt()
    {
        using FaultyServer server = new(Text), other = new(Text);
        server.AddFaults($"302 {other.Origin}/first");
        other.AddFaults("302 /second", null, null, $"302 {server.Origin}/back");
        using PrefixIndex index = Open(server, WithSecrets);
        for (int query = 0; query < 4; query++)
        {
            AssertAnswers(index);
        }

        Assert.Equal((3, 4), (server.Requests, other.Requests));
        Assert.All(other.Received.Concat(server.Received.Skip(1)), request =>
        {
            Assert.Empty(CredentialsIn(request));
            Assert.Contains("User-Agent", request.Headers.Keys);
        });
    }

    [Fact]
    public void ARefusalByAnotherOriginSaysThatItGotNoCredentials()
    {
        using FaultyServer other = new(Text, "401"), server = new(Text, $"302 {other.Origin}/secret?secret");
        using PrefixIndex index = Open(server, WithSecrets);
        AssertFails(index, $"(redirected to {other.Origin}) answered with status 401; credentials do not follow");
    }

    [Theory]
    [InlineData("403")]
    [InlineData("503")]
    [InlineData("618")]
    [InlineData("short body")]
    [InlineData("login page")]
    [InlineData("other size")]
    public void ATargetThatFailsIsReplacedWithoutARetry(string fault)
    {
        using FaultyServer old = new(Text, null, fault), fresh = new(Text);
        using var server = new FaultyServer(Text, $"302 {old.Origin}", $"302 {fresh.Origin}");
        using PrefixIndex index = Open(server, WithSecrets);
        for (int query = 0; query < 3; query++)
        {
            AssertAnswers(index);
        }

        Assert.Equal((2, 2, 2), (server.Requests, old.Requests, fresh.Requests));
    }

    [Theory]
    [InlineData("flipped bit", "has changed")]
    [InlineData("login page", "login page")]
    public void ATargetThatGaveSomethingElseIsNotAskedAgain(string fault, string message)
    {
        using FaultyServer other = new(Text, fault), server = new(Text, $"302 {other.Origin}");
        using PrefixIndex index = Open(server);
        AssertFails(index, message);
        AssertAnswers(index);
        Assert.Equal((2, 1), (server.Requests, other.Requests));
    }

    [Fact]
    public async Task ThreadsShareATargetThatKeepsExpiring()
    {
        using var other = new FaultyServer(Text);
        using var server = new FaultyServer(Text, [.. Enumerable.Repeat($"302 {other.Origin}", 400)]);
        other.AddFaults([.. Enumerable.Range(0, 400).Select(request => request % 20 == 19 ? "503" : null)]);
        using PrefixIndex index = Open(server, Options with { Retries = 20 });
        var fourAtATime = new ParallelOptions { MaxDegreeOfParallelism = 4 };
        await Parallel.ForAsync(0, 160, fourAtATime, async (_, token) => Assert.Equal(100, await index.CountAsync("0001", token)));

        // Nine requests or so fail, and each sends at most all four threads back to the first server.
        Assert.InRange(server.Requests, 2, 80);
    }

    [Theory]
    [InlineData("302", 1, "names no http or https URL")]
    [InlineData("302 file:///secret", 1, "names no http or https URL")]
    [InlineData("302 /secret", 51, "redirects more than 50 times")]
    public void ARedirectThatLeadsNowhereIsNamed(string fault, int requests, string message)
    {
        using var server = new FaultyServer(Text, [.. Enumerable.Repeat(fault, 100)]);
        using PrefixIndex index = Open(server);
        AssertFails(index, message);
        Assert.Equal(requests, server.Requests);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheCallersClientDecidesOnRedirectsSoItsCredentialsStayAtHome(bool follows)
    {
        using FaultyServer other = new(Text), server = new(Text, $"302 {other.Origin}", $"302 {other.Origin}");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = follows });
        client.DefaultRequestHeaders.Add("Authorization", "Bearer secret");
        using PrefixIndex index = Open(server, Options with { HttpClient = client });
        Action query = follows ? () => AssertAnswers(index) : () => AssertFails(index, "your HttpClient did not follow");
        query();
        query();
        Assert.Equal(follows ? 2 : 0, other.Requests);
        Assert.Empty(other.Received.SelectMany(CredentialsIn));
    }

    private static string[] CredentialsIn(FaultyServer.Request request) =>
        [.. request.Headers.Keys.Except(["Host", "Range", "Accept-Encoding", "User-Agent"]).Order(StringComparer.Ordinal)];
}
