using System.Text;
using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Queries;

public sealed class BothEndsTypoTests
{
    private readonly Random _random = new(1);

    /// <summary>Among these pairs is every way to place up to three typos around the middle, with swaps across it.</summary>
    [Fact]
    public void EveryShortTextFindsWhatTheTableOfDistancesDoes()
    {
        using Layouts layouts = Layouts.WithBothEnds(KeySets.AllStrings([.. "abc"u8], longest: 5));

        // The keys treat all letters alike, so one text stands for those that only rename them.
        foreach (byte[] text in KeySets.AllStrings([.. "abc"u8], longest: 5).Where(text => "abc"u8.StartsWith([.. text.Distinct()])))
        {
            AssertTypos(layouts, text, [0, 1, 2, 3]);
        }
    }

    /// <summary>With no letter twice, a key has no second way to match that could hide the loss of the first.</summary>
    [Theory]
    [InlineData("abcdef")]
    [InlineData("abcdefg")]
    [InlineData("aé한😀żb")]
    [Trait("Reaches", "Vectors")]
    public void EveryKeyUpToThreeEditsFromATextIsFound(string text)
    {
        HashSet<string> keys = [text];
        for (int edits = 0; edits < 3; edits++)
        {
            keys.UnionWith([.. keys.SelectMany(Edits)]);
        }

        using Layouts layouts = Layouts.WithBothEnds(keys.Select(KeySets.Utf8));
        AssertTypos(layouts, KeySets.Utf8(text), [1, 2, 3]);

        static IEnumerable<string> Edits(string key)
        {
            Rune[] letters = [.. key.EnumerateRunes()];
            Rune other = new('x');
            return Enumerable.Range(0, letters.Length).SelectMany(IEnumerable<Rune[]> (at) =>
            [
                [.. letters[..at], other, .. letters[at..]],
                [.. letters[..at], other, .. letters[(at + 1)..]],
                [.. letters[..at], .. letters[(at + 1)..]],
                at == 0 ? [.. letters, other] : [.. letters[..(at - 1)], letters[at], letters[at - 1], .. letters[(at + 1)..]],
            ]).Select(edited => string.Concat(edited));
        }
    }

    /// <summary>The pieces join into whole characters, cut ones, overlong ones and surrogates, which must read the same backward.</summary>
    [Theory]
    [InlineData("61 62 C3A9 C5BC C3BC ED959C EC959C F09F9880")]
    [InlineData("61 C3 A9 80 E0 ED A0 F0 9F F4 FF")]
    [InlineData("61 62 C3A9 F09F9880 F09F98 ED95 80 808080 00")]
    [Trait("Reaches", "Vectors")]
    public void WideCharactersAndStrayBytesAreOneTypoEach(string hexPieces)
    {
        byte[][] pieces = Array.ConvertAll(hexPieces.Split(' '), Convert.FromHexString);
        byte[] Text() => [.. _random.GetItems(pieces, _random.Next(7)).SelectMany(piece => piece)];

        using Layouts layouts = Layouts.WithBothEnds(Enumerable.Range(0, 1500).Select(_ => Text()).Append([.. "aaa"u8]));
        for (int round = 0; round < 40; round++)
        {
            byte[] key = layouts.Keys[_random.Next(layouts.Keys.Count)];
            byte[] text = (round % 4) switch
            {
                0 => Text(),
                1 => [.. pieces[_random.Next(pieces.Length)], .. key],
                2 => [.. key.Where(value => value < 0x80), .. "aa"u8],
                _ => key,
            };
            AssertTypos(layouts, text, [1, 2 + (round / 4 % 2)]);
        }
    }

    [Fact]
    public void KeysLongerThanTheStacksRoomAreFoundBackward()
    {
        byte[] text = _random.GetItems([.. "abcd"u8], 1100);
        using Layouts layouts = Layouts.WithBothEnds([text, text[1..], text[2..^1], text[3..], [.. "xy"u8, .. text], text[..^1]]);
        int?[] expected = [.. layouts.Keys.Select(key => Math.Abs(key.Length - text.Length) is <= 2 and int typos ? typos : (int?)null)];
        layouts.AssertMatches(KeyPattern.Fuzzy(text, 2), rank => expected[rank]);
    }

    [Theory]
    [InlineData("no keys")]
    [InlineData("only the empty key")]
    [InlineData("a 256-way root")]
    public void TheSmallestSetsHaveBothEndsToo(string shape)
    {
        using Layouts layouts = Layouts.WithBothEnds(KeySets.Named(shape).Keys);
        Assert.All((byte[][])[[], [0x80], [.. "ab"u8], [.. "é"u8, 0xFF]], text => AssertTypos(layouts, text, [0, 1, 2, 3]));
    }

    [Fact]
    public void TheTextIsFoldedBeforeItIsCutAndReversed()
    {
        using Layouts layouts = Layouts.WithBothEnds(
            ((string[])["masse", "strasse", "strassen", "trasse", "été", "étés", "ôté"]).Select(KeySets.Utf8),
                TextFolding.IgnoreCase | TextFolding.NormalizeNfc);
        AssertTypos(layouts, KeySets.Utf8("TSRAßE"), [1, 2, 3], folded: KeySets.Utf8("tsrasse"));
        AssertTypos(layouts, KeySets.Utf8("XTE\u0301"), [1, 2], folded: KeySets.Utf8("xté"));
    }

    [Fact]
    public void ShardsAreSearchedFromBothEndsOnlyIfAllHaveThem()
    {
        using Layouts all = Layouts.WithBothEnds(KeySets.Numbers(300)), some = new(KeySets.Numbers(300));
        var pattern = KeyPattern.Fuzzy("x55", 1);
        (WalkMeter ofAll, WalkMeter ofSome) = (new(all.All[^1], pattern), new(some.All[^1], pattern));
        Assert.Equal((true, 3, 3), (all.All[^1].Info.HasBothEnds, ofAll.Matches, ofAll.ReversedReads));
        Assert.Equal((false, 3, 0), (some.All[^1].Info.HasBothEnds, ofSome.Matches, ofSome.ReversedReads));
    }

    [Theory]
    [InlineData(IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar)]
    public void BothEndsTakeLessWorkThanOneAndACountAllocatesNothing(IndexEngine engine)
    {
        using PrefixIndex index = Indexes.Build(
            Enumerable.Range(0, 10_000).Select(_ => _random.GetItems([.. "abcdefghijkl"u8], 8)), new() { Engine = engine, BothEnds = true });
        var pattern = KeyPattern.Fuzzy(index.GetKey(5000), 2);
        (WalkMeter both, WalkMeter one) = (new(index, pattern), new(index, pattern, usesBothEnds: false));
        Assert.Equal(one.Matches, both.Matches);
        Assert.InRange(both.Work, 1, one.Work / 2);

        // The second has more matches than there is room for on the stack.
        (KeyPattern wide, CancellationToken token) = (KeyPattern.Fuzzy("12345", 3), Indexes.Token);
        using PrefixIndex numbers = Indexes.Build(KeySets.Numbers(2000), new() { Engine = engine, BothEnds = true });
        Assert.InRange(numbers.CountMatches(wide, token), 500, 2000);
        Assert.Equal(0, Allocations.Of(() => _ = index.CountMatches(pattern, token) + numbers.CountMatches(wide, token)));
    }

    private static void AssertTypos(Layouts layouts, byte[] text, int[] limits, byte[] folded = null)
    {
        int[] distances = [.. layouts.Keys.Select(key => Typos.ToPrefixes(Characters.Decode(folded ?? text), Characters.Decode(key))[^1])];
        foreach (int typos in limits)
        {
            layouts.AssertMatches(KeyPattern.Fuzzy(text, typos), rank => distances[rank] <= typos ? distances[rank] : null, $"{typos} in {Probe.Show(text)}");
        }
    }
}
