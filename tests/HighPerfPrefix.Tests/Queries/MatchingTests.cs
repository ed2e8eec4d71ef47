using System.Text;
using HighPerfPrefix.Tests.Support;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Tests.Queries;

public sealed class MatchingTests : IDisposable
{
    private static readonly BuildOptions[] Configurations =
    [
        new(),
        new() { TrieLimits = new(WalkedLevels: 1, LeastFingerprintBits: 0) },
        new() { Engine = IndexEngine.ZFast },
        new() { Engine = IndexEngine.ConstantTime },
        new() { Engine = IndexEngine.Grammar },
        Layouts.Automaton,
        Layouts.WideAutomaton,
        Layouts.Paged,
        Layouts.TinyPages,
        new() { KeyStorage = KeyStorage.Compressed },
    ];

    private readonly TemporaryDirectory _directory = new();

    [Theory]
    [InlineData("no keys")]
    [InlineData("only the empty key")]
    [InlineData("the empty key among others")]
    [InlineData("bytes 0x00 and 0xFF")]
    [InlineData("trailing zero bytes")]
    [InlineData("skips of 254 to 258 bytes")]
    [InlineData("a random tree")]
    public void EveryEngineAndStoreFindsTheKeysThatAScanFinds(string shape) =>
        AssertMatches(KeySets.Named(shape), [.. Configurations.Select(options => Indexes.Build(KeySets.Named(shape).Keys, options))]);

    [Fact]
    public void ShardsAndSidecarsFindTheKeysThatAScanFinds()
    {
        Scenario scenario = TextFiles.Tree;
        string[] shards = [.. scenario.Keys.Chunk(700).Select((keys, number) =>
        {
            Indexes.BuildFile(_directory.PathOf($"{number}"), keys);
            return _directory.PathOf($"{number}");
        })];
        AssertMatches(
            scenario,
            PrefixIndex.Join(_directory.PathOf("all"), shards, Indexes.Token),
            PrefixIndex.Open(TextFiles.Index(_directory.PathOf("text"), TextFiles.Join(scenario.Keys))));
    }

    [Fact]
    public void LengthsInTextCountItsUnitsAndNeverSplitACharacter()
    {
        using PrefixIndex index = Indexes.Build([KeySets.Utf8("ż"), KeySets.Utf8("ż🐢")[..4], KeySets.Utf8("ż🐢"), KeySets.Utf8("ż🐢ó")[..7]]);

        Assert.Equal([new(0, 2), new(1, 4), new(2, 6), new(3, 7)], Drain(index.PrefixesOf("ż🐢ów"u8)));
        Assert.Equal([new(0, 1), new(2, 3)], Drain(index.PrefixesOf("ż🐢ów")));
        Assert.Equal(new KeyMatch(2, 3), index.LongestPrefixOf("ż🐢ów"));
        Assert.Null(index.LongestPrefixOf(""));
        Assert.Throws<ArgumentException>(() => index.LongestPrefixOf("ż\uD83D"));
    }

    [Fact]
    public void AFoldingIndexGivesLengthsInTheFoldedText()
    {
        using PrefixIndex index = Indexes.Build(["stras", "STRASSE", "Straßen"], new BuildOptions { Folding = TextFolding.IgnoreCase });
        Assert.Equal([new(0, 5), new(1, 7)], Drain(index.PrefixesOf("Straße 1")));
    }

    [Theory]
    [InlineData(TextFolding.None)]
    [InlineData(TextFolding.IgnoreCase)]
    [InlineData(TextFolding.NormalizeNfc)]
    [InlineData(TextFolding.IgnoreCase | TextFolding.NormalizeNfc)]
    public void ALongTextMatchesAsIfAllOfItWereEncodedAndFolded(TextFolding folding)
    {
        var random = new Random(3);
        string[] pieces = ["E", "\u0301", "\u0323", "ß", "🐢", "中", "\u1100", "\u1161"];
        for (int round = 0; round < 8; round++)
        {
            string[] parts = random.GetItems(pieces, 300);
            string text = string.Concat(parts);
            using PrefixIndex index = Indexes.Build(
                Enumerable.Range(0, 290).Select(count => string.Concat(parts[..count])), new BuildOptions { Folding = folding });
            byte[] folded = KeyFolder.Copy(index.Folder, KeySets.Utf8(text));
            List<KeyMatch> inBytes = Scan(index.Search("").ToStrings().ConvertAll(KeySets.Utf8), folded);
            List<KeyMatch> inText = inBytes.ConvertAll(match => match with { Length = Encoding.UTF8.GetCharCount(folded, 0, match.Length) });

            Assert.Equal(inBytes, Drain(index.PrefixesOf(KeySets.Utf8(text))));
            Assert.Equal(inText, Drain(index.PrefixesOf(text)));
            Assert.Equal((inBytes[^1], inText[^1]), (index.LongestPrefixOf(KeySets.Utf8(text)), index.LongestPrefixOf(text)));
        }
    }

    [Fact]
    public void ReadsDependOnBranchingsAndNotOnBytes()
    {
        string stem = new('x', 100);
        CountingKeyStore store = StoreOf(["/", $"/{stem}/a", $"/{stem}/b", $"/{stem}/b/{stem}", "z"], out PrefixIndex routes);
        using (routes)
        {
            Assert.InRange(store.ReadsOf(() => Assert.Equal(3, Drain(routes.PrefixesOf($"/{stem}/b/{stem}{stem}")).Count)), 3, 5);
            Assert.InRange(store.ReadsOf(() => Assert.Equal(new KeyMatch(0, 1), routes.LongestPrefixOf($"/{stem}/c"))), 2, 4);
        }

        store = StoreOf(Enumerable.Range(1, 1_000).Select(length => new string('a', length)), out PrefixIndex chain);
        using (chain)
        {
            Assert.InRange(store.ReadsOf(() => Assert.Equal(new KeyMatch(99, 100), chain.LongestPrefixOf(new string('a', 100) + "!"))), 1, 2);
            Assert.InRange(store.ReadsOf(() => Assert.Equal(new KeyMatch(999, 1_000), chain.LongestPrefixOf(new string('a', 100_000)))), 1, 10);
            Assert.InRange(store.ReadsOf(() => Assert.Equal(1_000, Drain(chain.PrefixesOf(new string('a', 100_000))).Count)), 1_000, 1_001);
        }
    }

    [Theory]
    [InlineData(TextFolding.IgnoreCase, "Straßebahn", "Straße|bahn")]
    [InlineData(TextFolding.IgnoreCase, "Straße", "Straße")]
    [InlineData(TextFolding.IgnoreCase, "STRASSEStraße", "STRASSE|Straße")]
    [InlineData(TextFolding.IgnoreCase, "\u212Abahn", "\u212A|bahn")]
    [InlineData(TextFolding.NormalizeNfc, "e\u0301\u00E9bahn", "e\u0301|\u00E9|bahn")]
    [InlineData(TextFolding.None, "Straßebahn", "Straße|bahn")]
    public void ATokenizerCutsItsOwnTextByTextLength(TextFolding folding, string text, string tokens)
    {
        using PrefixIndex index = Indexes.Build(["Straße", "bahn", "k", "\u00E9"], new BuildOptions { Folding = folding });
        List<string> found = [];
        for (; index.LongestPrefixOf(text) is KeyMatch token; text = text[token.TextLength..])
        {
            found.Add(text[..token.TextLength]);
            Assert.Equal(new KeyMatch(token.Rank, index.GetString(token.Rank).Length), token);
            Assert.Equal(KeySets.Utf8(found[^1]).Length, index.LongestPrefixOf(KeySets.Utf8(text))?.TextLength);
        }

        Assert.Equal(tokens, string.Join('|', found));
    }

    [Theory]
    [InlineData(TextFolding.IgnoreCase)]
    [InlineData(TextFolding.NormalizeNfc)]
    [InlineData(TextFolding.IgnoreCase | TextFolding.NormalizeNfc)]
    public void TextLengthIsTheShortestStartOfTheTextThatCoversTheKey(TextFolding folding)
    {
        string[] characters = ["s", "ß", "E", "\u0301", "\u212A", "\u0390", "\U00010400", "\u1112", "\u1161", "\u11AB"];
        var options = new BuildOptions { Folding = folding };
        var random = new Random(1);
        for (int round = 0; round < 20; round++)
        {
            string[] text = random.GetItems(characters, random.Next(1, 160));
            string[] starts = [.. Enumerable.Range(0, text.Length + 1).Select(count => string.Concat(text[..count]))];
            string[] folded = Array.ConvertAll(starts, start => Encoding.UTF8.GetString(options.Folder.Fold(KeySets.Utf8(start), []).Written));
            using PrefixIndex index = Indexes.Build(starts.Select(start => start + "s").Concat(starts), options);
            List<KeyMatch> ofBytes = Drain(index.PrefixesOf(KeySets.Utf8(starts[^1])));
            foreach ((KeyMatch match, KeyMatch inBytes) in Drain(index.PrefixesOf(starts[^1])).Zip(ofBytes))
            {
                string key = index.GetString(match.Rank);
                string covering = starts[Array.FindIndex(folded, start => start.StartsWith(key, StringComparison.Ordinal))];
                Assert.Equal((covering.Length, KeySets.Utf8(covering).Length), (match.TextLength, inBytes.TextLength));
            }

            Assert.Equal(starts[^1].Length, index.LongestPrefixOf(starts[^1])?.TextLength);
        }
    }

    [Fact]
    public void TheRestOfALongTextIsNeverLookedAt()
    {
        using PrefixIndex index = Indexes.Build(["to", "token"], new BuildOptions { Folding = TextFolding.IgnoreCase });
        string text = "Tokens".PadRight(1_000) + "\uD83D";

        Assert.Equal(new KeyMatch(1, 5), index.LongestPrefixOf(text));
        Assert.Equal(2, Drain(index.PrefixesOf(text)).Count);
    }

    [Theory]
    [InlineData(TextFolding.None)]
    [InlineData(TextFolding.IgnoreCase)]
    public void MatchingAllocatesNothing(TextFolding folding)
    {
        string text = new('ż', 2_000);
        byte[] bytes = KeySets.Utf8(text);
        using PrefixIndex index = Indexes.Build([text[..1], text[..1_500]], new BuildOptions { Folding = folding });
        Assert.Equal(0, Allocations.Of(() =>
            _ = (index.LongestPrefixOf(text), index.LongestPrefixOf(bytes), Last(index.PrefixesOf(text)), Last(index.PrefixesOf(bytes)))));

        static KeyMatch Last(KeyMatchCursor cursor)
        {
            while (cursor.MoveNext())
            {
            }

            return cursor.Current;
        }
    }

    [Fact]
    public void KeysOutOfOrderEndTheSearchWithinTheKeysAndTheText()
    {
        Scenario scenario = KeySets.Named("keys that prefix others");
        byte[][] shuffled = [.. scenario.Keys];
        new Random(1).Shuffle(shuffled);
        using var index = PrefixIndex.Open(Indexes.BuildBytes(scenario.Keys), new CountingKeyStore(shuffled));
        foreach (Probe probe in scenario.Probes.Take(200))
        {
            List<KeyMatch> matches = Drain(index.PrefixesOf(probe.Text));
            Exception error = Record.Exception(() => matches.Add(index.LongestPrefixOf(probe.Text) ?? default));
            Assert.True(error is null or IndexFormatException);
            Assert.True(matches.All(match => match.Rank >= 0 && match.Rank < index.KeyCount && match.Length <= probe.Text.Length));
        }
    }

    [Fact]
    public void AnIndexWithoutKeysRefusesAtOnce()
    {
        using PrefixIndex index = Indexes.Build(["a"], new BuildOptions { KeyStorage = KeyStorage.None });
        Assert.Throws<MissingKeysException>(() => { index.PrefixesOf("a"); });
        Assert.Throws<MissingKeysException>(() => index.LongestPrefixOf("a"));
    }

    public void Dispose() => _directory.Dispose();

    private static void AssertMatches(Scenario scenario, params PrefixIndex[] indexes)
    {
        foreach (byte[] text in scenario.Probes.Take(100).SelectMany(IEnumerable<byte[]> (probe) => [probe.Text, [.. probe.Text, .. new byte[200]]]))
        {
            List<KeyMatch> expected = Scan(scenario.Keys, text);
            foreach (PrefixIndex index in indexes)
            {
                Assert.Equal(expected, Drain(index.PrefixesOf(text)));
                Assert.Equal(expected.Count > 0 ? expected[^1] : null, index.LongestPrefixOf(text));
            }
        }

        Array.ForEach(indexes, index => index.Dispose());
    }

    private static List<KeyMatch> Scan(IReadOnlyList<byte[]> keys, byte[] text) =>
        [.. Enumerable.Range(0, keys.Count).Where(rank => text.AsSpan().StartsWith(keys[rank])).Select(rank => new KeyMatch(rank, keys[rank].Length))];

    private static List<KeyMatch> Drain(KeyMatchCursor cursor) => [.. cursor];

    private static CountingKeyStore StoreOf(IEnumerable<string> texts, out PrefixIndex index)
    {
        var keys = new SortedKeys(texts.Select(KeySets.Utf8));
        var store = new CountingKeyStore(keys);
        index = PrefixIndex.Open(Indexes.BuildBytes(keys), store);
        return store;
    }
}
