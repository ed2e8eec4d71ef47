using System.Text;
using HighPerfPrefix.Automata.Patterns;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Queries;

/// <summary>Patterns that end in plain text, which an index with both ends can answer in two ways.</summary>
public sealed class LiteralEndTests
{
    [Theory]
    [InlineData("abc", "abc")]
    [InlineData("^.*/zlib\\.h$", "/zlib.h")]
    [InlineData("(.*/)?zlib", "zlib")]
    [InlineData(".*żółw😀", "żółw😀")]
    [InlineData("walking|talking|sing", "ing")]
    [InlineData("b|ab", "b")]
    [InlineData("[ab][c]d", "cd")]
    [InlineData("x(ab)+", "ab")]
    [InlineData("xa{2,3}", "aa")]
    [InlineData("(a*)*b(c|c)", "bc")]
    [InlineData("a*a", "a")]
    [InlineData("ab?", "")]
    [InlineData("(ab)*", "")]
    [InlineData("a|", "")]
    [InlineData("a.", "")]
    [InlineData("a[bc]", "")]
    [InlineData("a[^b]", "")]
    [InlineData("é|è", "")]
    [InlineData("", "")]
    public void TheEndIsWhatEveryMatchEndsWith(string regex, string expected) => Assert.Equal(expected, EndOf(regex));

    [Fact]
    public void TheEndIsFoldedAndOfBoundedLength()
    {
        Assert.Equal("strasse\u00E9", EndOf(".*STRAßEE\u0301", TextFolding.IgnoreCase | TextFolding.NormalizeNfc));
        Assert.Equal(new string('a', 64), EndOf("a{1000}"));
        Assert.Equal(new string('한', 22), EndOf("한{1000}"));
    }

    [Fact]
    public void APatternMatchesTheSameKeysWhereverTheWalkGivesWay()
    {
        var random = new Random(1);
        string[] letters = ["a", "b", "c", "/", "é", "한"];
        string[] starts = [".*", "(.*/)?", "[^/]*", "a.*", "é/.*", "ab.", "(b|한c).*a.*", ".*a.{14}|.*", ".{0,3}"];
        string Text(int length) => string.Concat(random.GetItems(letters, length));

        using Layouts layouts = Layouts.WithBothEnds(Enumerable.Range(0, 3000).Select(_ => KeySets.Utf8(Text(random.Next(9)))));
        HashSet<(bool Walked, bool ReadBackward)> ways = [];
        for (int round = 0; round < 7 * starts.Length; round++)
        {
            string regex = $"({starts[round % starts.Length]}){Text(1 + (round / starts.Length))}";
            var pattern = KeyPattern.Regex(regex);
            layouts.AssertMatchesAs(pattern, regex);
            ways.UnionWith(layouts.All.Select(index => new WalkMeter(index, pattern)).Select(meter => (meter.Slices > 0, meter.ReversedReads > 0)));
        }

        Assert.Equal([(false, false), (true, false), (true, true)], ways.Order());
    }

    [Fact]
    public void AStrayByteBeforeTheEndAndFoldingLoseNoMatch()
    {
        byte[][] rare = [[0xC3, .. "été"u8], [0xA9, .. "été"u8], [.. "éété"u8], [0xE2, 0x82, .. "été"u8], [.. "été"u8]];
        using Layouts layouts = Layouts.WithBothEnds([.. KeySets.Numbers(3000), .. rare], TextFolding.IgnoreCase);
        var pattern = KeyPattern.Glob("{?,[0-9]*}ÉTÉ");
        layouts.AssertMatches(pattern, rank => rare[..3].Any(key => key.SequenceEqual(layouts.Keys[rank])) ? 0 : null);
        Assert.Equal(rare.Length, new WalkMeter(layouts.All[0], pattern).ReversedReads);
    }

    [Theory]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar)]
    public void TheCheaperWayIsTaken(IndexEngine engine)
    {
        using PrefixIndex index = Indexes.Build(Paths(), new() { Engine = engine, BothEnds = true });

        // Three keys have this end, and the pattern rules out no folder.
        var byName = KeyPattern.Glob("**/zlib.h");
        (WalkMeter both, WalkMeter one) = (new(index, byName), new(index, byName, usesBothEnds: false));
        Assert.Equal((3, 3, 3), (one.Matches, both.Matches, both.ReversedReads));
        Assert.InRange(both.Work, 0, one.Work / 10);

        // Every key has this end, and few have the start.
        var byFolder = KeyPattern.Glob("77/*.h");
        (both, one) = (new(index, byFolder), new(index, byFolder, usesBothEnds: false));
        Assert.Equal((100, one.Work, 0), (both.Matches, both.Work, both.ReversedReads));

        var absent = new WalkMeter(index, KeyPattern.Glob("**.c"));
        Assert.Equal((0, 0, 0), (absent.Matches, absent.Slices, absent.ReversedReads));

        CancellationToken token = Indexes.Token;
        Assert.Equal(0, Allocations.Of(() => _ = index.CountMatches(byName, token) + index.CountMatches(byFolder, token)));
    }

    [Theory]
    [InlineData("**/zlib.h")]
    [InlineData("**.c")]
    public void ACancelledOrDisposedSearchThrowsWhicheverWayItTakes(string glob)
    {
        PrefixIndex index = Indexes.Build(["a/zlib.h"], Layouts.Automaton with { BothEnds = true });
        Assert.Throws<OperationCanceledException>(() => index.CountMatches(KeyPattern.Glob(glob), new CancellationToken(canceled: true)));
        MatchCursor matches = index.Match(KeyPattern.Glob(glob), default, Indexes.Token);
        index.Dispose();
        Assert.Throws<ObjectDisposedException>(() => matches.MoveNext());
    }

    private static IEnumerable<string> Paths()
    {
        var random = new Random(1);
        return Enumerable.Range(0, 20_000).Select(number => $"{number % 200}/{random.Next():x}.h").Concat(["80/zlib.h", "9/x/zlib.h", "99/zlib.h"]);
    }

    private static string EndOf(string regex, TextFolding folding = TextFolding.None)
    {
        byte[] end = LiteralEnd.ReversedOf(new Nfa(new RegexParser(regex).Parse(), new BuildOptions { Folding = folding }.Folder, new Effort()));
        Array.Reverse(end);
        return Encoding.UTF8.GetString(end);
    }
}
