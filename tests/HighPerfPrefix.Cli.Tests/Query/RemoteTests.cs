using System.Globalization;
using HighPerfPrefix.Cli.Tests.Build;

namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class RemoteTests : CliTest
{
    private const string Paged = "--engine paged --page-size 4K";
    private const string Columns = "--column 1 --weight-column 2 --value-column 3 --no-header";

    // They hardly compress, so most pages lie beyond the first read.
    private static readonly string[] Keys =
        [.. Enumerable.Range(0, 20_000).Select(key => $"{(ulong)key * 0x9E3779B97F4A7C15:x16}").Order(StringComparer.Ordinal)];

    private readonly RangeServer _server;

    public RemoteTests() => _server = new RangeServer(Folder);

    private string Url => _server.UrlOf("words.hpx");

    [Theory]
    [InlineData(Paged)]
    [InlineData("--engine grammar")]
    public void EveryQueryAnswersAsFromTheFile(string layout)
    {
        BuildKeys(layout);
        string key = Keys[15_000];
        string[] queries =
        [
            "count e1 x", $"contains {key}", "locate e1", "search e1 --values --weights", "range e1 e2", "rank e1", "get 19000 7", "top e -k 3", "sum e1",
            $"value {key}", "sample e --seed 1", $"prefixes-of {key}x", "children e", "match --glob e*ff", $"closest {key[1..]}", "info --json",
        ];
        foreach (string[] words in queries.Select(query => query.Split(' ')))
        {
            Outcome local = Run([words[0], Index, .. words[1..]]);
            Assert.Equal((0, ""), (local.Status, local.Error));
            Assert.Equal(local, Run([words[0], Url, .. words[1..]]));
        }

        Assert.Matches(@"\Ahttp://127\.0\.0\.1:\d+/words\.hpx: ok, 20,000 keys", Run("verify", Url).Output);
    }

    [Fact]
    public void OpeningTakesOneRequestAndACountOneMore()
    {
        BuildKeys(Paged);
        Assert.Equal(new Outcome(0, "20000\n", "hpprefix: 1 request, 65,536 bytes\n"), Run("count", Url, "", "--stats"));
        Assert.Equal(1, _server.Requests);
        Assert.StartsWith("hpprefix: 2 requests, ", Run("count", Url, Keys[^1], "--stats").Error, StringComparison.Ordinal);
        Assert.Equal(3, _server.Requests);
    }

    [Fact]
    public void TheCacheSizeDecidesWhatIsFetchedAgain()
    {
        BuildKeys(Paged);
        string[] query = ["count", Url, Keys[^1], Keys[15_000], Keys[^1]];
        Assert.Equal((3, 4), (RequestsOf("", query), RequestsOf("", [.. query, "--cache-size", "0"])));
    }

    [Theory]
    [InlineData("count")]
    [InlineData("contains")]
    [InlineData("value")]
    [InlineData("sum")]
    [InlineData("search", "-")]
    [InlineData("top", "-")]
    public void QueriesFromStandardInputShareRequests(string command, params string[] rest)
    {
        BuildKeys(Paged);
        string queries = Lines(Keys.Where((_, rank) => rank % 333 == 0));
        Assert.Equal(Pipe(queries, [command, Index, .. rest]), Pipe(queries, [command, Url, .. rest]));
        Assert.InRange(RequestsOf(queries, [command, Url, .. rest]), 2, 4);
    }

    [Fact]
    public void AManifestOpensOnlyTheShardThatAQueryNeeds()
    {
        Assert.Equal(0, Run("join", Save(["a1", "a2"], "a.hpx"), Save(["m1", "m2"], "m.hpx"), Save(["z1", "z2"], "z.hpx"), "-o", Index).Status);
        Assert.Equal(new Outcome(0, "1\n"), Run("count", Url, "m1"));
        Assert.Equal(new Outcome(0, "m2\n"), Run("get", Url, "3"));
        Assert.Equal(
            ["/words.hpx", "/m.hpx", "/words.hpx", "/m.hpx"],
            _server.Lines.Where(line => line.StartsWith("GET ", StringComparison.Ordinal)).Select(line => line.Split(' ', '?')[1]));
    }

    [Fact]
    public void SuggestersAndTablesComeWithOneRequest()
    {
        BuildFrom("towns.txt", "Bern 5\n", "--counts last", "build-suggester");
        Assert.Equal(new Outcome(0, "Bern\t5\n"), Run("suggest", Url, "be"));
        BuildFrom("towns.csv", "name,land\nBern,CH\n", "", "build-table");
        Assert.Equal(new Outcome(0, "1\t1\t1\texact\n"), Run("count-rows", Url, "name=B"));
        Assert.Equal(Run("info", Index), Run("info", Url));
        Assert.Equal(3, _server.Requests);
        AssertRefusedInSecret(Run("count-rows", Url, "size=1"), "words.hpx");
        AssertRefusedInSecret(Run("count", Url, "B"), "is a table");
    }

    [Fact]
    public void ASidecarFindsItsTextBesideIt()
    {
        BuildFrom("sorted.txt", "ab\nac\nb\n", "--keys external");
        Assert.Equal(new Outcome(0, "ab\nac\n"), Run("search", Url, "a"));
        AssertRefusedInSecret(Run("search", Url, "a", "--keys-from", PathOf("sorted.txt")), "leave out --keys-from");
    }

    [Fact]
    public void AMergeReadsUrls()
    {
        Run("merge", Index, "--engine", "grammar", "-o", Index);
        Save(["apple"], "removed.hpx");
        Outcome merged = Run("merge", Url, Save(["apex"], "added.hpx"), "--minus", _server.UrlOf("removed.hpx"), "-o", PathOf("merged.hpx"));
        merged.AssertWarned("/words.hpx was built with --engine grammar");
        Assert.DoesNotContain("secret", merged.Error + merged.Output, StringComparison.Ordinal);
        Assert.Equal(new Outcome(0, "apex\napply\napricot\n"), Run("search", PathOf("merged.hpx"), "ap"));
        Assert.Equal(2, _server.Requests);
    }

    [Fact]
    public void OnlyAPagedIndexMayPassTheLimitOnDownloads()
    {
        BuildKeys("--engine grammar");
        AssertRefusedInSecret(Run("count", Url, "", "--max-download", "100K"), "paged", "raise --max-download");
        Assert.Equal(new Outcome(0, "20000\n"), Run("count", Url, "", "--max-download", "10M"));
        BuildKeys(Paged);
        Assert.Equal(new Outcome(0, "1\n"), Run("count", Url, Keys[^1], "--max-download", "0"));
    }

    [Fact]
    public void HeadersRetriesAndTheTimeOutApply()
    {
        Assert.Equal(new Outcome(0, "3\n"), Run("count", Url, "ap", "--headers", Write("headers", Utf8("X-Token: 1\n"))));
        Assert.Contains("X-Token: 1", _server.Lines);

        using RangeServer busy = new(File.ReadAllBytes(Index), status: 503), silent = new([], status: null);
        AssertRefusedInSecret(Run("suggest", busy.Url, "ap", "--retries", "1"), "503");
        Assert.Equal(2, busy.Requests);
        AssertRefusedInSecret(Run("count", silent.Url, "ap", "--retries", "0", "--timeout", "1"), "timed out");
    }

    [Theory]
    [InlineData("count MISSING a", "404")]
    [InlineData("top URL a", "holds no weights")]
    [InlineData("suggest URL a", "is not a suggester")]
    [InlineData("count-rows URL a=b", "is not a table")]
    [InlineData("join URL INDEX -o OUTPUT", "upload the manifest")]
    [InlineData("build URL -o OUTPUT", "download it")]
    [InlineData("merge INDEX -o URL", "upload it")]
    [InlineData("merge INDEX --minus INDEX URL -o OUTPUT", "--minus takes one index")]
    [InlineData("info INDEX URL", "one argument too many")]
    [InlineData("URL", "is not a command")]
    [InlineData("count INDEX a --keys-form=URL", "has no option")]
    [InlineData("count INDEX a --max-download 1G", "apply to a URL")]
    [InlineData("count http://user:secret/secret@127.0.0.1/a a", "not valid")]
    [InlineData("count s3://user:secret@bucket/key?secret a", "presigned")]
    public void NoErrorShowsAPasswordOrAQuery(string line, string message)
    {
        string[] arguments = Array.ConvertAll(line.Split(' '), word => word switch
        {
            "INDEX" => Index,
            "OUTPUT" => PathOf("output.hpx"),
            "MISSING" => _server.UrlOf("missing.hpx"),
            _ => word.Replace("URL", Url, StringComparison.Ordinal),
        });
        AssertRefusedInSecret(Run(arguments), message);
    }

    [Fact]
    public void APathThatHoldsAUrlMakesNoRequest()
    {
        Assert.Equal(2, Run("count", $"./{Url}", "a").Status);
        Assert.Empty(_server.Lines);
    }

    protected override void Dispose(bool disposing)
    {
        _server.Dispose();
        base.Dispose(disposing);
    }

    private static void AssertRefusedInSecret(Outcome outcome, params string[] fragments)
    {
        outcome.AssertRefused(fragments);
        Assert.DoesNotContain("secret", outcome.Error, StringComparison.Ordinal);
    }

    private static int RequestsOf(string input, string[] arguments) =>
        int.Parse(Pipe(input, [.. arguments, "--stats"]).Error.Split(' ')[1], CultureInfo.InvariantCulture);

    private void BuildKeys(string layout) =>
        Assert.Equal(0, BuildFrom("keys.tsv", Lines(Keys.Select((key, rank) => $"{key}\t{rank % 97}\tv{rank}")), $"{layout} {Columns}").Status);
}
