using System.Text;
using System.Text.RegularExpressions;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Builds the same keys with every way to walk a trie: each kind of engine and store, changes to the first two, and shards.</summary>
internal sealed class Layouts : IDisposable
{
    public static readonly BuildOptions Automaton = new() { Engine = IndexEngine.Automaton };

    /// <summary>The words of a huge set, and a label wherever one can be.</summary>
    public static readonly BuildOptions WideAutomaton = Automaton with { AutomatonShape = new(ShortestLabel: 1, ForcesWideWords: true) };

    public static readonly BuildOptions Paged = new() { Engine = IndexEngine.Paged };

    /// <summary>The smallest pages, under as many levels as the keys allow.</summary>
    public static readonly BuildOptions TinyPages = Paged with { PageSize = 64, PackedRootBytes = 1 };

    private static readonly BuildOptions Grammar = new() { Engine = IndexEngine.Grammar }, TinyBlocks = Grammar with { BlockLimits = new(Keys: 2, Cells: 8) };

    private static readonly BuildOptions[] EveryKind =
    [
        new(), Grammar, TinyBlocks, new() { KeyStorage = KeyStorage.Compressed, Compact = true }, new() { Engine = IndexEngine.ZFast },
        Automaton with { BothEnds = true }, WideAutomaton, Paged with { PageSize = 2_000 }, TinyPages,
    ];

    private readonly TemporaryDirectory _directory = new();
    private readonly Random _random = new(1);

    /// <summary>Each key weighs its length. One of the shards has both ends, which the whole then lacks.</summary>
    public Layouts(IEnumerable<byte[]> keys)
        : this(keys, EveryKind)
    {
    }

    private Layouts(IEnumerable<byte[]> keys, BuildOptions[] kinds)
    {
        Keys = new SortedKeys(keys);
        string[] shards = [.. Keys.Chunk((Keys.Count / kinds.Length) + 1).Select((chunk, number) => Write($"shard{number}", chunk, kinds[number]))];
        All =
        [
            .. kinds.Select((kind, number) => PrefixIndex.Open(Write($"{number}", Keys, kind))),
            .. kinds[..2].Select((kind, number) => ByEditing($"edited{number}", kind, oneIn: 2 + (9 * number))),
            PrefixIndex.Join(_directory.PathOf("all"), shards),
        ];
    }

    public SortedKeys Keys { get; }

    /// <summary>The last is the shards.</summary>
    public PrefixIndex[] All { get; }

    /// <summary>Only the engines that can hold the keys reversed too, and all do. The keys must be folded already.</summary>
    public static Layouts WithBothEnds(IEnumerable<byte[]> keys, TextFolding folding = TextFolding.None) =>
        new(keys, Array.ConvertAll([Automaton, Grammar, WideAutomaton, TinyBlocks], kind => kind with { BothEnds = true, Folding = folding }));

    public void AssertMatchesAs(KeyPattern pattern, string regex)
    {
        var oracle = new Regex($@"\A(?:{regex})\z", RegexOptions.Singleline);
        AssertMatches(pattern, rank => oracle.IsMatch(Encoding.UTF8.GetString(Keys[rank])) ? 0 : null, regex);
    }

    /// <summary>Checks the count, the whole listing, and a random page from a random rank on. The model gives null for a key that is no match.</summary>
    public void AssertMatches(KeyPattern pattern, Func<int, int?> typosOf, string name = "the pattern")
    {
        (long Rank, int? Typos)[] expected =
            [.. Enumerable.Range(0, Keys.Count).Select(rank => ((long)rank, Typos: typosOf(rank))).Where(key => key.Typos is not null)];
        long start = _random.Next(2) * _random.Next(Keys.Count + 1);
        (long, int?)[] later = Array.FindAll(expected, key => key.Rank >= start);
        var page = new SearchOptions { Offset = _random.Next(later.Length + 1), Limit = _random.Next(90), Descending = _random.Next(2) == 0 };
        (long, int?)[] paged = [.. (page.Descending ? Enumerable.Reverse(later) : later).Skip((int)page.Offset).Take((int)page.Limit)];
        for (int layout = 0; layout < All.Length; layout++)
        {
            PrefixIndex index = All[layout];
            var walker = index.Walker(progress: null, Indexes.Token) with { StartRank = start };
            Agreement.Expect(later.Length, index.MatcherOf(pattern).Count(walker), (name, layout, start));
            Agreement.Expect(true, expected.SequenceEqual(Rows(index.Match(pattern, default, Indexes.Token))), (name, layout));
            Agreement.Expect(true, paged.SequenceEqual(Rows(new MatchCursor(walker, index.MatcherOf(pattern), page))), (name, layout, start, page));
        }
    }

    public void Dispose()
    {
        Array.ForEach(All, index => index.Dispose());
        _directory.Dispose();
    }

    private IEnumerable<(long, int?)> Rows(MatchCursor matches)
    {
        while (matches.MoveNext())
        {
            Assert.True(matches.Current.SequenceEqual(Keys[(int)matches.Rank]));
            yield return (matches.Rank, matches.Typos);
        }
    }

    /// <summary>Its base lacks some of the keys, and has others that lie just after one.</summary>
    private PrefixIndex ByEditing(string name, BuildOptions options, int oneIn)
    {
        var random = new Random(oneIn);
        ILookup<bool, byte[]> isAdded = Keys.ToLookup(_ => random.Next(oneIn) == 0);
        byte[][] removed = [.. Keys.Where(_ => random.Next(oneIn) == 0).Select(key => (byte[])[.. key, (byte)'a'])];
        using var editor = PrefixIndexEditor.Open(Write(name, isAdded[false].Concat(removed), options), new() { DeferCheckpoint = true }, Indexes.Token);
        Array.ForEach(removed, key => editor.Remove(key));
        foreach (byte[] key in Keys)
        {
            editor.Add(key, weight: key.Length);
        }

        editor.Commit(Indexes.Token);
        return editor.Snapshot();
    }

    private string Write(string name, IEnumerable<byte[]> keys, BuildOptions options)
    {
        using var builder = new PrefixIndexBuilder(options with { Weighted = true }, Indexes.Token);
        keys.ToList().ForEach(key => builder.Add(key, weight: key.Length));
        using PrefixIndex index = builder.Build();
        index.Save(_directory.PathOf(name));
        return _directory.PathOf(name);
    }
}
