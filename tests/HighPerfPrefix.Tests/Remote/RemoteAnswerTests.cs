using System.Text;
using HighPerfPrefix.Tests.Lifetime;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Support.Indexes;

namespace HighPerfPrefix.Tests.Remote;

/// <summary>A remote file answers as the same file on disk does.</summary>
public class RemoteAnswerTests : RemoteTest
{
    private static readonly Scenario Scenario = new(Site.Model.Select(row => KeySets.Utf8(row.Key)), probeCount: 40);
    private static readonly string[] Prefixes = ["", "usr/", "bin/a", "usr/cc", "usr/cca/b", "usr/g", "zz", Site.LateIn(3).Key];

    public static TheoryData<string, string> FilesAndWays => new()
    {
        { "levels", "url" }, { "levels", "sync" }, { "levels", "async" }, { "levels", "short" }, { "paged", "url" }, { "whole", "url" },
        { "whole", "short" }, { "shards", "url" }, { "shards", "async" }, { "mixed", "url" }, { "mixed", "sync" }, { "mixed", "short" },
    };

    [Theory]
    [MemberData(nameof(FilesAndWays))]
    public void EveryQueryAgrees(string name, string way)
    {
        using PrefixIndex local = PrefixIndex.Open(Site.Local(name)), remote = Site.Open(name, way);
        remote.AssertAnswers(Scenario);
        Assert.Equal(Answers(local), Answers(remote));
        remote.Verify(Token);
        Assert.Equal(Site.Served, remote.Traffic);
    }

    [Theory]
    [MemberData(nameof(FilesAndWays))]
    public async Task EveryAsyncQueryAgreesWhenAllRunAtOnce(string name, string way)
    {
        using PrefixIndex local = PrefixIndex.Open(Site.Local(name)), remote = await PrefixIndex.OpenRemoteAsync(Site.Remote(name, way), default, Token);
        Assert.Equal(await AnswersAsync(local), await AnswersAsync(remote));
    }

    [Theory]
    [InlineData("levels", null)]
    [InlineData("shards", null)]
    [InlineData("mixed", null)]
    [InlineData("shards", 0L)]
    public void ABatchAgreesWhenNothingIsCached(string name, long? cacheBytes)
    {
        using PrefixIndex remote = Site.Open(name, "async", new OpenOptions { CacheBytes = cacheBytes });
        Probe[] atBounds = [.. Site.Model.Chunk(Site.KeysPerShard)
            .SelectMany(rows => (string[])[rows[0].Key, rows[0].Key[..^1], rows[0].Key[..5], rows[^1].Key, $"{rows[^1].Key}!"])
            .Select(text => Scenario.Keys.Answer(KeySets.Utf8(text)))];
        Probe[] probes = [.. Scenario.Probes, .. atBounds];
        remote.AssertBatchAnswers(probes, new PackedQueries(probes).Batch);
        Array.ForEach(atBounds, probe => remote.AssertAnswers(probe, probe.Text));
    }

    [Theory]
    [InlineData("shards", false)]
    [InlineData("mixed", true)]
    public async Task AnAsyncListingCrossesShardsThatAreNotOpenYet(string name, bool descending)
    {
        using PrefixIndex remote = Site.Open(name);
        IEnumerable<string> expected = Site.Model.Select(row => row.Key).Where(key => key[0] == 'u');
        Assert.Equal(descending ? expected.Reverse() : expected, await remote.SearchAsync("usr/", new() { Descending = descending }, Token).ToListAsync(Token));
    }

    [Fact]
    public async Task AnAsyncQueryEndsThoughTheCacheHoldsNoPath()
    {
        using PrefixIndex remote = Site.Open("levels", "async", new OpenOptions { CacheBytes = 0 });
        Assert.Equal(KeySets.Utf8(Site.LateIn(2).Value), await remote.GetValueAsync(Site.LateIn(2).Key, Token));
    }

    [Theory]
    [InlineData("suggester", "url")]
    [InlineData("suggester", "short")]
    [InlineData("table", "url")]
    [InlineData("table", "async")]
    [InlineData("tokens", "url")]
    [InlineData("tokens", "sync")]
    [InlineData("sidecar", "url")]
    [InlineData("manifest", "url")]
    [InlineData("manifest", "short")]
    [InlineData("grammar index", "url")]
    public void EveryKindOfFileAgrees(string kind, string way)
    {
        var specimen = Specimen.Named(kind);
        specimen.Write(Site.PathOf("a b%41"));
        Array.ForEach(Directory.GetFiles(Site.PathOf("")), path => Site.Files[Path.GetFileName(path)] = File.ReadAllBytes(path));
        RemoteFile file = Site.Remote(way == "url" ? "a%20b%2541" : "a b%41", way);
        using StoredStructure local = specimen.Open(Site.PathOf("a b%41"), default), remote = local switch
        {
            Suggester => Suggester.OpenRemote(file),
            PrefixTable => PrefixTable.OpenRemote(file),
            TokenIndex<uint> => TokenIndex.OpenRemote<uint>(file),
            _ => PrefixIndex.OpenRemote(file),
        };
        Assert.Equal(specimen.AnswersOf(local), specimen.AnswersOf(remote));
        Assert.Equal(Site.Served, remote.Traffic);
    }

    [Fact]
    public void PagedTokensAgree()
    {
        ushort[][] keys = [.. Site.Model.Take(2000).Select(row => row.Value.Select(letter => (ushort)(letter * 300)).ToArray())];
        Site.Files["tokens"] = Site.BytesOf(TokenIndex.Build(keys, new BuildOptions { Engine = IndexEngine.Paged }, Token));
        using TokenIndex<ushort> local = TokenIndex.Open<ushort>(Site.Local("tokens")), remote = TokenIndex.OpenRemote<ushort>(Site.Remote("tokens"));
        Assert.Equal(1, remote.Traffic.Requests);
        Assert.All(keys[..20], key => Assert.Equal(local.Search(key.AsSpan(0, 2)), remote.Search(key.AsSpan(0, 2))));
        Assert.InRange(remote.Traffic.Requests, 2, 21);
    }

    [Theory]
    [InlineData("small")]
    [InlineData("levels")]
    [InlineData("mixed")]
    public void NginxServesIt(string name)
    {
        using var nginx = new Nginx();
        Site.Files.ToList().ForEach(file => File.WriteAllBytes(nginx.PathOf(file.Key), file.Value));
        using var remote = PrefixIndex.OpenRemote(RemoteFile.FromUrl(nginx.UrlOf(name)));
        Assert.Equal(1, remote.Traffic.Requests);
        AssertHas(remote, Site.Model[remote.KeyCount - 1]);
    }

    [Fact]
    public void ASavedCopyIsTheFile()
    {
        Assert.Equal(Site.Files["levels"], Site.BytesOf(Site.Open("levels")));
        using PrefixIndex inMemory = Site.Open("levels", options: new OpenOptions { InMemory = true });
        Site.Files.Clear();
        AssertHas(inMemory, Site.LateIn(4));
    }

    private static List<object> Answers(PrefixIndex index) =>
    [
        index.Info.KeySetId,
        string.Join(' ', index.Match(KeyPattern.Glob("usr/*/ab?.*1"), default, Token).ToStrings()),
        index.CountMatches(KeyPattern.Regex(".*77"), Token),
        string.Join(' ', index.Closest($"{Site.LateIn(1).Key}x", cancellationToken: Token)),
        .. Prefixes.SelectMany(prefix =>
        {
            long[] sample = new long[3];
            return (object[])
            [
                index.Sum(prefix),
                string.Join(' ', index.Top(prefix, 3).Select(best => (best, index.GetString(best.Rank), Encoding.UTF8.GetString(index.GetValue(best.Rank))))),
                string.Join(' ', index.Children(prefix, "/", new SearchOptions { Limit = 9 }).Select(child => (child.Name, child.Count, child.Weight))),
                string.Join(' ', sample[..index.Sample(prefix, sample, seed: 1, Token)]),
                index.LongestPrefixOf($"{prefix}/x"),
                string.Join(' ', index.Search(prefix, new SearchOptions { Descending = true, Offset = 1, Limit = 50 }).ToStrings()),
            ];
        }),
    ];

    private static Task<string[]> AnswersAsync(PrefixIndex index) => Task.WhenAll(Prefixes.Select(async (prefix, number) => string.Join(
        ' ',
        await index.CountAsync(prefix, Token),
        await index.LocateAsync(prefix, Token),
        await index.ContainsAsync(prefix, Token),
        await index.RankAsync(prefix, Token),
        await index.GetStringAsync(number * 1234, Token),
        await index.LocateRangeAsync(prefix, "var/c", RangeEnds.Closed, Token),
        Convert.ToHexString(await index.GetValueAsync(prefix, Token) ?? []),
        string.Join(' ', await index.SearchAsync(prefix, new() { Offset = number, Limit = 60 }, Token).ToListAsync(Token)),
        string.Join(' ', await index.SearchRangeAsync("bin/b", prefix, RangeEnds.Closed, new() { Descending = true, Limit = 60 }, Token).ToListAsync(Token)))));
}
