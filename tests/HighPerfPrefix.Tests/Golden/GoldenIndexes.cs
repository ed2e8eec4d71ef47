using System.Numerics;
using System.Text;
using HighPerfPrefix.Tests.Engines.Paper;
using HighPerfPrefix.Tests.Payloads;
using HighPerfPrefix.Tests.Support;
using static HighPerfPrefix.Tests.Golden.AnswerSheet;
using static HighPerfPrefix.Tests.Golden.GoldenKeys;

namespace HighPerfPrefix.Tests.Golden;

/// <summary>The golden files of every engine, key store, alphabet and optional section. What they refer to is in "companions".</summary>
internal static class GoldenIndexes
{
    private static readonly BuildOptions Blocked = new(), Compact = new() { Compact = true }, Compressed = new() { KeyStorage = KeyStorage.Compressed };
    private static readonly BuildOptions ZFast = new() { Engine = IndexEngine.ZFast, UsesAnchors = false };
    private static readonly BuildOptions ConstantTime = ZFast with { Engine = IndexEngine.ConstantTime };
    private static readonly BuildOptions Grammar = new() { Engine = IndexEngine.Grammar };
    private static readonly BuildOptions Folded = new() { Folding = TextFolding.IgnoreCase | TextFolding.NormalizeNfc };
    private static readonly BuildOptions Payloads = Compressed with { Weighted = true, Values = ValueMode.Unique };
    private static readonly BuildOptions PagedPayloads = Payloads with { Engine = IndexEngine.Paged, PageSize = 300, PackedRootBytes = 200 };

    public static GoldenFile[] All =>
    [
        Index("empty", OfNoKeys, _ => Indexes.Build(Array.Empty<string>())),
        Index("words", OfWords, _ => Indexes.Build(Words)),
        Index("words-compact", OfWords, _ => Indexes.Build(Words, Compact)),
        Index("words-compact-hashed", OfWords, _ => Indexes.Build(Words, Compact with { TrieLimits = new(WalkedLevels: 0) })),
        Index("empty-grammar", OfNoKeys, _ => Indexes.Build(Array.Empty<string>(), Grammar)),
        Index("words-grammar", OfWords, _ => Indexes.Build(Words, Grammar)),
        Index("empty-automaton", OfNoKeys, _ => Indexes.Build(Array.Empty<string>(), Layouts.Automaton)),
        Index("words-automaton", OfWords, _ => Indexes.Build(Words, Layouts.Automaton)),
        Index("empty-paged", OfNoKeys, _ => Indexes.Build(Array.Empty<string>(), Layouts.Paged)),
        Index("words-paged", OfWords, _ => Indexes.Build(Words, Layouts.Paged with { PageSize = 1_000 })),
        Index("words-paged-levels", OfWords, _ => Indexes.Build(Words, Layouts.TinyPages)),
        Index("words-zfast", OfWords, _ => Indexes.Build(Words, ZFast)),
        Index("words-constant-time", OfWords, _ => Indexes.Build(Words, ConstantTime)),
        Index("words-anchored", OfWords, _ => Indexes.Build(Words, ConstantTime with { UsesAnchors = true })),
        Index("words-compressed", OfWords, _ => Indexes.Build(Words, Compressed)),
        Index("words-sidecar", OfWords, path => Sidecar(path, "lines.txt", '\n', key => $"{key}\n")),
        Index("words-sidecar-uneven", OfWords, path => Sidecar(path, "uneven.txt", '\n', key => key.Length == 3 ? $"{key}\r\n{key}\r\n\r\n" : $"{key}\r\n")),
        Index("words-sidecar-nul", OfWords, path => Sidecar(path, "nul.txt", '\0', key => $"{key}\0")),
        Index(
            "words-manifest",
            OfWords,
            path => Join(path, Words.Chunk(500).Zip([Blocked, ZFast, Compressed], (keys, options) => Indexes.Build(keys, options)))),
        GoldenFile.Of(
            "words-without-keys",
            OfWords,
            _ => Indexes.Build(Words, new() { KeyStorage = KeyStorage.None }),
            path => PrefixIndex.Open(path, new CountingKeyStore(Words)),
            AskProbe),
        Index("deep", OfDeepKeys, _ => Indexes.Build(Deep)),
        Index("deep-labelled", OfDeepKeys, _ => Indexes.Build(Deep)),
        Index("deep-compact", OfDeepKeys, _ => Indexes.Build(Deep, Compact)),
        Index("deep-grammar", OfDeepKeys, _ => Indexes.Build(Deep, Grammar)),
        Index("deep-automaton", OfDeepKeys, _ => Indexes.Build(Deep, Layouts.Automaton)),
        Index("deep-automaton-wide", OfDeepKeys, _ => Indexes.Build(Deep, Layouts.WideAutomaton)),
        Index("deep-paged", OfDeepKeys, _ => Indexes.Build(Deep, Layouts.TinyPages)),
        Index("deep-zfast", OfDeepKeys, _ => Indexes.Build(Deep, ZFast)),
        Index("deep-constant-time", OfDeepKeys, _ => Indexes.Build(Deep, ConstantTime with { ConstantTimeLevels = 3 })),
        Index("deep-compressed", OfDeepKeys, _ => Indexes.Build(Deep, Compressed)),
        GoldenFile.Of("both-ends-automaton", OfTypos, _ => Indexes.Build(Few, Layouts.Automaton with { BothEnds = true }), Open, AskTypos),
        GoldenFile.Of("both-ends-grammar", OfTypos, _ => Indexes.Build(Few, Grammar with { BothEnds = true }), Open, AskTypos),
        GoldenFile.Of("folded", OfFoldedKeys, _ => Indexes.Build(Unfolded, Folded), Open, AskKeys),
        GoldenFile.Of("folded-recorded", OfFoldedKeys, _ => Indexes.Build(Unfolded, Folded), Open, AskKeys),
        GoldenFile.Of("payloads", OfPayloads, _ => Weighted.Build(Payloads), Open, AskPayloads),
        GoldenFile.Of("payloads-manifest", OfPayloads, path => Join(path, Weighted.Chunk(800).Select(rows => rows.Build(Payloads))), Open, AskPayloads),
        GoldenFile.Of("payloads-pinned", OfPayloads, path => Join(path, Weighted.Chunk(800).Select(rows => rows.Build(Payloads))), Open, AskPayloads),
        GoldenFile.Of("payloads-paged", OfPayloads, _ => Weighted.Build(PagedPayloads), Open, AskPayloads),
        GoldenFile.Of("table", OfRowCounts, _ => BuildTable(), path => PrefixTable.Open(path), AskRows),
        GoldenFile.Of("suggester", OfSuggestions, _ => BuildSuggester(), path => Suggester.Open(path), AskSuggestions),
        BitIndex("bits-zfast", ZFast),
        BitIndex("bits-constant-time", ConstantTime),
        Tokens<ushort>("tokens-16", Blocked),
        Tokens<ushort>("tokens-16-zfast", ZFast),
        Tokens<uint>("tokens-32-constant-time", ConstantTime),
    ];

    private static PrefixIndex Open(string path) => PrefixIndex.Open(path);

    private static GoldenFile Index(string name, AnswerSheet sheet, Func<string, PrefixIndex> build) => GoldenFile.Of(name, sheet, build, Open, AskProbe);

    // Each text is its key in capitals with an accent, and the key without its first letter as a later word.
    private static Suggester BuildSuggester()
    {
        using var builder = new SuggesterBuilder(new SuggesterOptions { LaterWords = true, Values = ValueMode.Unique });
        Array.ForEach(Weighted, row => builder.Add($"{row.Key.ToUpperInvariant()} \u0301{row.Key[1..]}", row.Weight, KeySets.Utf8(row.Value)));
        return builder.Build();
    }

    private static string AskSuggestions(Suggester suggester, string prefix) => Show(0,
        from found in suggester.Suggest($"{prefix}\u0300", new() { Typos = 0, Limit = 3 })
        select new Row(found.Text.Split(' ')[0].ToLowerInvariant(), (long)found.Weight, Encoding.UTF8.GetString(found.Value.Span)));

    private static GoldenFile BitIndex(string name, BuildOptions options) =>
        GoldenFile.Of(
            name,
            OfBitRanges,
            _ => BitText.Build(BitStrings, options),
            path => BitPrefixIndex.Open(path),
            (index, bits) => index.Locate(BitText.Pack(bits), bits.Length));

    private static GoldenFile Tokens<T>(string name, BuildOptions options)
        where T : unmanaged, IUnsignedNumber<T>
    {
        // The order of the letters stays, and a token's two low bytes differ.
        static T[] Spell(string word) => [.. word.Select(letter => T.CreateChecked(letter * 300))];
        return GoldenFile.Of(
            name,
            OfRanges,
            _ => TokenIndex.Build(Few.Select(Spell), options, Indexes.Token),
            path => TokenIndex.Open<T>(path),
            (index, prefix) => index.Locate(Spell(prefix)));
    }

    private static string Companion(string path, string name) =>
        Path.Combine(Directory.CreateDirectory(Path.Combine(Path.GetDirectoryName(path), "companions")).FullName, name);

    private static PrefixIndex Sidecar(string path, string textName, char separator, Func<string, string> spell)
    {
        string text = Companion(path, textName);
        File.WriteAllText(text, string.Concat(Words.Select(key => spell(Encoding.UTF8.GetString(key)))));
        return PrefixIndex.BuildSidecar(text, path, separator: (byte)separator, cancellationToken: Indexes.Token);
    }

    private static PrefixIndex Join(string path, IEnumerable<PrefixIndex> shards)
    {
        List<string> paths = [];
        foreach (PrefixIndex shard in shards)
        {
            paths.Add(Companion(path, $"{Path.GetFileNameWithoutExtension(path)}-{paths.Count}.hpx"));
            shard.Save(paths[^1]);
            shard.Dispose();
        }

        return PrefixIndex.Join(path, paths);
    }

    private static PrefixTable BuildTable()
    {
        using var builder = new PrefixTableBuilder(["left", "right"], cancellationToken: Indexes.Token);
        Array.ForEach(Table, row => builder.AddRow(row));
        return builder.Build();
    }

    // The sheet checks three answers, and the other queries must agree with those.
    private static string AskProbe(PrefixIndex index, string question)
    {
        byte[] text = Convert.FromHexString(question);
        var probe = new Probe(text, (int)index.Rank(text), (int)index.Count(text), index.Contains(text));
        index.AssertAnswers(probe, text);
        Agreement.Expect(true, !probe.IsKey || index.GetKey(probe.Rank).SequenceEqual(text), probe);
        return Show(probe);
    }

    private static string AskKeys(PrefixIndex index, string prefix) => string.Join(' ', index.Search(prefix).ToStrings());

    private static string AskTypos(PrefixIndex index, string text)
    {
        Assert.True(index.Info.HasBothEnds);
        return string.Join(' ', index.Match(KeyPattern.Fuzzy(text, 1), default, Indexes.Token).ToStrings());
    }

    public static string AskPayloads(PrefixIndex index, string prefix) =>
        Show(
            index.Sum(prefix),
            index.Top(prefix, 3)
                .Select(best => new Row(index.GetString(best.Rank), best.Weight, Encoding.UTF8.GetString(index.GetValue(best.Rank)))));

    private static object AskRows(PrefixTable table, string prefixes) =>
        table.Count([.. prefixes.Split(',').Select((prefix, column) => (column, prefix))]).Count;
}
