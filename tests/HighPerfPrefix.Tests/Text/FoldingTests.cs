using System.Text;
using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Text;

public class FoldingTests
{
    private const TextFolding Both = TextFolding.IgnoreCase | TextFolding.NormalizeNfc;

    [Theory]
    [InlineData(TextFolding.IgnoreCase, "MiXed", "mixed")]
    [InlineData(TextFolding.IgnoreCase, "Straße", "strasse")]
    [InlineData(TextFolding.IgnoreCase, "ΟΔΟΣ οδος", "οδοσ οδοσ")]
    [InlineData(TextFolding.IgnoreCase, "E\u0301\u00C9", "e\u0301\u00E9")]
    [InlineData(TextFolding.IgnoreCase, "\U00010400", "\U00010428")]
    [InlineData(TextFolding.NormalizeNfc, "Plain", "Plain")]
    [InlineData(TextFolding.NormalizeNfc, "E\u0301\u212B\u1112\u1161", "\u00C9\u00C5\uD558")]
    [InlineData(Both, "E\u0301\u00C9", "\u00E9\u00E9")]
    [InlineData(Both, "\u03B1\u0345\u0301", "\u03AC\u03B9")]
    public void KeysAreStoredFoldedAtAnyLength(TextFolding folding, string key, string folded)
    {
        using PrefixIndex index = Build(folding, key, string.Concat(Enumerable.Repeat(key, 3_000)));
        Assert.Equal([folded, string.Concat(Enumerable.Repeat(folded, 3_000))], index.Search(key).ToStrings());
    }

    [Fact]
    public void FinalSigmaInAPrefixMatchesTheMiddleOfAKey()
    {
        using PrefixIndex index = Build(TextFolding.IgnoreCase, "οδος", "οδοστρωμα", "οδηγος");
        Assert.Equal((2, 2, 2), (index.Count("ΟΔΟΣ"), index.Count("οδος"), index.Count("οδοσ")));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked)]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Paged)]
    public void EveryQueryFoldsItsStringsAfterReopening(IndexEngine engine)
    {
        using var directory = new TemporaryDirectory();
        using (PrefixIndex built = Indexes.Build(["Apple", "APPLE", "Caf\u00E9", "cafe\u0301s", "Zoo"], new() { Engine = engine, Folding = Both }))
        {
            built.Save(directory.PathOf("folded.hpx"));
        }

        using var index = PrefixIndex.Open(directory.PathOf("folded.hpx"));
        const string Cafe = "CAFE\u0301";
        Assert.Equal((Both, 4), (index.Info.Folding, index.KeyCount));
        Assert.Equal((new RankRange(1, 3), new RankRange(1, 3), true), (index.LocateWeak(Cafe), index.Locate(Cafe), index.Contains(Cafe)));
        Assert.Equal((1, 0, 2), (index.Rank(Cafe), index.Predecessor(Cafe), index.Successor(Cafe)));
        Assert.Equal(["caf\u00E9", "caf\u00E9s", "zoo"], index.SearchRange(Cafe, "ZOO").ToStrings());

        string[] queries = [.. Enumerable.Range(0, 200).Select(i => i % 50 == 7 ? new string('Z', 9_000) : i % 2 == 0 ? Cafe : "ZO")];
        (long[] counts, long[] ranks, RankRange[] ranges, RankRange[] weak) = (new long[200], new long[200], new RankRange[200], new RankRange[200]);
        index.Count(queries, counts);
        index.Rank(queries, ranks);
        index.Locate(queries, ranges);
        index.LocateWeak(queries, weak);
        Assert.Equal(
            queries.Select(query => (index.Count(query), index.Rank(query), index.Locate(query), index.LocateWeak(query))),
            counts.Select((count, i) => (count, ranks[i], ranges[i], weak[i])));

        using var counter = ApproximateCounter.Build(index, errorBound: 1, TestContext.Current.CancellationToken);
        Assert.Equal(2, counter.Count(Cafe));
    }

    [Fact]
    public void BytesThatAreNotUtf8PassThrough()
    {
        using var index = PrefixIndex.Build(
            [[0xFF, .. "É"u8, 0xC3, (byte)'A', 0xE2, 0x82]], new BuildOptions { Folding = Both }, TestContext.Current.CancellationToken);
        Assert.Equal([0xFF, .. "é"u8, 0xC3, (byte)'a', 0xE2, 0x82], index.GetKey(0).ToArray());
    }

    [Fact]
    public void FoldedQueriesAllocateNothing()
    {
        using PrefixIndex index = Build(Both, "żółw", "zebra");
        byte[] query = Encoding.UTF8.GetBytes("ŻÓ");
        string longText = new('Ż', 5_000);
        long found = 0;
        Assert.Equal(0, Allocations.Of(() => found = index.Count(query) + index.Count("ZE"u8) + index.CountRange(longText, longText)));
        Assert.Equal(2, found);
    }

    [Fact]
    public void AMissingLibraryIsNamedWithItsRemedy()
    {
        var error = Assert.Throws<MissingIcuException>(() => Icu.Load("/nowhere/libicuuc.so"));
        Assert.Contains("ICU library, which was not found at /nowhere/libicuuc.so; install it", error.Message);
    }

    [Fact]
    public void TokensCannotBeFolded() =>
        Assert.Throws<ArgumentException>(() => TokenIndex.Build<ushort>([[65]], new BuildOptions { Folding = Both }, TestContext.Current.CancellationToken));

    private static PrefixIndex Build(TextFolding folding, params string[] keys) =>
        PrefixIndex.Build(keys, new BuildOptions { Folding = folding }, TestContext.Current.CancellationToken);
}
