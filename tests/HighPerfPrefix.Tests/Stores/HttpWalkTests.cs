using HighPerfPrefix.Stores.Http;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Stores;

/// <summary>What walks of the trie fetch. The answers are those of the same sidecar over its local text.</summary>
public sealed class HttpWalkTests(HttpWalkTests.Paths paths) : IClassFixture<HttpWalkTests.Paths>
{
    private const int PageLength = 100;

    private static readonly Dictionary<string, Func<PrefixIndex, IEnumerable<string>>> Walks = new()
    {
        ["a rare name"] = index => Match(index, KeyPattern.Glob("**/zlib.h")),
        ["a common ending"] = index => Match(index, KeyPattern.Glob("**7.h")),
        ["every key"] = index => Match(index, KeyPattern.Glob("**")),
        ["some subfolders"] = index => Match(index, KeyPattern.Glob("*/[1-7]*/[a-c]/**")),
        ["a count"] = index => [$"{index.CountMatches(KeyPattern.Regex(".*[05]\\.h"), Indexes.Token)}"],
        ["a long folder"] = index => index.Children("flat/", "/").Select(Line),
        ["a long folder in pages"] = index => InPages(index, "flat/"),
        ["a folder of folders in pages"] = index => InPages(index, "many/"),
        ["the top folder"] = index => index.Children("", "/").Select(Line),
        ["one folder's files"] = index => Match(index, KeyPattern.Glob("d3/17/*/*.h")),
        ["a name in each top folder"] = index => Match(index, KeyPattern.Glob("d?/25/c/zlib.h")),
        ["typos"] = index => Match(index, KeyPattern.Fuzzy("d3/17/b/zlbi.h", 1)),
        ["the first matches"] = index => Match(index, KeyPattern.Glob("**.h"), new SearchOptions { Limit = 10 }),
    };

    // Reading 128 KiB ahead costs as much as a request, and is a fortieth of this text. So even a narrow walk may fetch a fair share.
    // Only the first sidecar has labels. The others must read keys to learn the branches, which costs a walk that skips most of them.
    [Theory]
    [InlineData("a rare name", 8, 100)]
    [InlineData("a common ending", 8, 100)]
    [InlineData("every key", 8, 100)]
    [InlineData("some subfolders", 12, 100)]
    [InlineData("a count", 8, 100)]
    [InlineData("a long folder", 8, 30)]
    [InlineData("a long folder in pages", 8, 30)]
    [InlineData("a folder of folders in pages", 8, 30)]
    [InlineData("the top folder", 12, 1)]
    [InlineData("one folder's files", 8, 10)]
    [InlineData("a name in each top folder", 16, 30, 90)]
    [InlineData("typos", 16, 70, 80)]
    [InlineData("the first matches", 1, 1)]
    public void AWalkFetchesNoByteTwiceAndLittleThatItDoesNotNeed(string walk, int mostRequests, int mostPercent, int? withoutLabels = null)
    {
        foreach (string path in paths.Sidecars)
        {
            int[][] ranges = RangesFetchedBy(Walks[walk], path);
            AssertDisjoint(ranges);
            Assert.InRange(ranges.Length, 0, mostRequests);
            int percent = path == paths.Sidecars[0] ? mostPercent : withoutLabels ?? mostPercent;
            Assert.InRange(ranges.Sum(range => range[1] + 1L - range[0]), 0, paths.Text.LongLength * percent / 100);
        }
    }

    [Fact]
    public void RandomPatternsFetchNoByteTwice()
    {
        var random = new Random(1);
        string[][] parts = [["d[2-5]", "*", "d1", "{many,flat}", "?[!3]"], ["1?", "*", "[03-5]*", "2"], ["[b-d]/*", "**", "*/*1.h", "c/zlib.h", "*"]];
        for (int round = 0; round < 30; round++)
        {
            var glob = KeyPattern.Glob(string.Join('/', parts.Select(choices => choices[random.Next(choices.Length)])));
            AssertDisjoint(RangesFetchedBy(index => Match(index, glob).Append("end"), paths.Sidecars[round % paths.Sidecars.Length]));
        }
    }

    [Fact]
    public void ADescendingListingReadsItsMatchesInFewRequests()
    {
        int[][] ranges = RangesFetchedBy(index => Match(index, KeyPattern.Glob("**7.h"), new SearchOptions { Descending = true }), paths.Sidecars[0]);
        Assert.InRange(ranges.Length, 1, 16);
    }

    [Fact]
    public void AListingOfAPrefixFetchesNoByteTwice() => AssertDisjoint(RangesFetchedBy(index => index.Search("d").ToStrings(), paths.Sidecars[0]));

    [Fact]
    public void TheWindowsOfAnEndlessScanStopGrowing()
    {
        ReadAhead readAhead = default;
        long window = 0;
        for (long block = 0, end = 0; block < 100_000; block++)
        {
            readAhead.NoteRead(block);
            end += block == end ? window = readAhead.NextWindowBlocks(goesBack: false) : 0;
        }

        Assert.Equal(HttpKeyStore.MaxWindowBlocks, window);
    }

    [Fact]
    public void ADamagedWindowIsNotKeptForTheNextWalk()
    {
        using var server = new FaultyServer(paths.Text, "flipped bit");
        using var index = PrefixIndex.Open(paths.Sidecars[0], ExternalKeys.FromUrl(server.Url));
        Assert.Throws<IndexFormatException>(() => Walks["the first matches"](index));
        Assert.Equal(10, Walks["the first matches"](index).Count());
    }

    [Fact]
    public async Task CancellingAWalkEndsItsRequest()
    {
        using var server = new FaultyServer(paths.Text, "stall");
        using var index = PrefixIndex.Open(paths.Sidecars[0], ExternalKeys.FromUrl(server.Url, new HttpKeyOptions { Timeout = Timeout.InfiniteTimeSpan }));
        using var cancellation = new CancellationTokenSource();
        var walk = new Worker(() => index.CountMatches(KeyPattern.Glob("**.h"), cancellation.Token));
        await server.Stalled;
        await cancellation.CancelAsync();
        Assert.ThrowsAny<OperationCanceledException>(walk.Finish);
    }

    private static List<string> Match(PrefixIndex index, KeyPattern pattern, SearchOptions options = default) =>
        index.Match(pattern, options, Indexes.Token).ToStrings();

    private static string Line(Child child) => $"{child.Name} {child.Count}";

    private static List<string> InPages(PrefixIndex index, string folder)
    {
        List<Child> children = [];
        for (int expected = 0; children.Count == expected; expected += PageLength)
        {
            children.AddRange(index.Children(folder, "/", children.LastOrDefault()?.Name, new SearchOptions { Limit = PageLength }, Indexes.Token));
        }

        return children.ConvertAll(Line);
    }

    private static void AssertDisjoint(int[][] ranges)
    {
        int[][] sorted = [.. ranges.OrderBy(range => range[0])];
        Assert.All(sorted.Zip(sorted.Skip(1)), pair => Assert.True(pair.First[1] < pair.Second[0], $"Byte {pair.Second[0]} was fetched twice."));
    }

    private int[][] RangesFetchedBy(Func<PrefixIndex, IEnumerable<string>> walk, string path)
    {
        using var server = new FaultyServer(paths.Text);
        using PrefixIndex local = PrefixIndex.Open(path), remote = PrefixIndex.Open(path, ExternalKeys.FromUrl(server.Url));
        string[] expected = [.. walk(local)];
        Assert.NotEmpty(expected);
        Assert.True(expected.SequenceEqual(walk(remote)));
        return Array.ConvertAll(server.Received, request => request.Range);
    }

    /// <summary>About 5 MB of paths, a few of them longer than a block, with a sidecar for each of several engines.</summary>
    public sealed class Paths : IDisposable
    {
        private readonly TemporaryDirectory _directory = new();

        public Paths()
        {
            var random = new Random(1);
            string Name(int number) => $"{new string('n', random.Next(500) == 0 ? 9_000 : random.Next(150))}{number}.h";
            IEnumerable<string> deep =
                from top in Enumerable.Range(0, 8)
                from middle in Enumerable.Range(0, 30)
                from last in "abcd"
                from name in Enumerable.Range(0, 40).Select(Name).Append("zlib.h")
                select $"d{top}/{middle}/{last}/{name}";
            IEnumerable<string> wide = Enumerable.Range(0, 4_000).SelectMany(number => (string[])[$"flat/{Name(number)}", $"many/{number / 8}/{Name(number)}"]);
            Text = TextFiles.Join(deep.Concat(wide).Order(StringComparer.Ordinal).Select(KeySets.Utf8));
            BuildOptions[] layouts = [new(), Indexes.WithoutLabels, new() { Engine = IndexEngine.ZFast }];
            Sidecars = [.. layouts.Select((options, number) => TextFiles.Index(_directory.PathOf($"{number}.txt"), Text, options))];
        }

        internal byte[] Text { get; }

        internal string[] Sidecars { get; }

        public void Dispose() => _directory.Dispose();
    }
}
