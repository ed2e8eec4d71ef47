using HighPerfPrefix.Tests.Engines.Paper;
using HighPerfPrefix.Tests.Suggestions;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Lifetime;

/// <summary>One kind of structure, with every call that reads its memory. No call returns a borrowed span.</summary>
internal sealed record Specimen(Action<string> Write, Func<string, OpenOptions, StoredStructure> Open, Func<StoredStructure, object>[] Calls)
{
    public static readonly string[] Keys = [.. Enumerable.Range(0, 600).Select(number => $"{number:D3}")];

    private static readonly ulong[] Numbers = [.. Enumerable.Range(0, Keys.Length).Select(number => 7 * (ulong)number)];

    /// <summary>The calls of an index that read a key, and so wait for its store.</summary>
    public static readonly Func<PrefixIndex, object>[] KeyReads =
    [
        index => index.Locate("123"),
        index => index.Count("123"),
        index => index.Contains("123"),
        index => index.Rank("123x"),
        index => index.Predecessor("123x"),
        index => index.Successor("123x"),
        index => index.GetKey(7).Length,
        index => index.GetString(7),
        index => index.CountRange("12x", "34x"),
        index => Done(() => index.Search("123")),
        index => Done(() => index.SearchRange("12x", "34x")),
        index => index.LongestPrefixOf("1234"),
        index => index.PrefixesOf("1234").MoveNext(),
        index => index.CountMatches(KeyPattern.Fuzzy("123", 0)),
        index => index.Sample("123", new long[1], seed: 1),
        index => Filled<long>(counts => index.Count(["123", "12x"], counts)),
        index => Filled<long>(ranks => index.Rank(new KeyBatch("12x"u8, [0, 2, 3]), ranks)),
        index => Await(index.ContainsAsync("123")),
        index => Await(index.GetKeyAsync(7)),
        index => Await(index.SearchAsync("123", new SearchOptions { Limit = 1 }).FirstAsync()),
        index => Done(() => index.Verify()),
        index => SizeOf(ApproximateCounter.Build(index, errorBound: 4)),
    ];

    private static readonly Func<PrefixIndex, object>[] IndexCalls =
    [
        .. KeyReads,
        index => index.LocateWeak("12"),
        index => index.Children("12").Select(child => child.Name).ToList(),
        index => index.Match(KeyPattern.Glob("12?")).ToStrings(),
        index => string.Join(' ', index.Closest("123", k: 2)),
        index => Filled<RankRange>(ranges => index.LocateWeak(["1", "23"], ranges)),
        index => index.Search("").ToStrings(),
        index => index.EnumerateKeys("1").ToList(),
        index => CountMoves(index.Search("")),
        index => Await(index.SearchRangeAsync("1", "2").ToListAsync()),
        index => index.Info.TrieBits,
    ];

    private static readonly Func<PrefixIndex, object>[] PayloadCalls =
    [
        index => Filled<WeightedRank>(best => index.Top("1", best)),
        index => index.Sum("1"),
        index => index.GetWeight(7),
        index => index.GetValue(7).Length,
        index => index.CopyValue(7, new byte[3]),
        index => index.TryGetValue("123", out _),
        index => index.AsDictionary()["123"],
        index => index.AsDictionary().ToList(),
    ];

    private static readonly Dictionary<string, Specimen> Kinds = new()
    {
        ["index"] = Of<PrefixIndex>(path => BuildWithPayloads(path, new()), PrefixIndex.Open, [.. IndexCalls, .. PayloadCalls]),
        ["paged index"] = Of<PrefixIndex>(path => BuildWithPayloads(path, Layouts.TinyPages), PrefixIndex.Open, [.. IndexCalls, .. PayloadCalls]),
        ["changed index"] = Of<PrefixIndex>(path => BuildByEditing(path, new()), PrefixIndex.Open, [.. IndexCalls, .. PayloadCalls]),
        ["changed paged index"] = Of<PrefixIndex>(path => BuildByEditing(path, Layouts.TinyPages), PrefixIndex.Open, [.. IndexCalls, .. PayloadCalls]),
        ["grammar index"] = Of<PrefixIndex>(_ => Indexes.Build(Keys, new BuildOptions { Engine = IndexEngine.Grammar }), PrefixIndex.Open, IndexCalls),
        ["automaton index"] = Of<PrefixIndex>(
            _ => Indexes.Build(Keys, Layouts.Automaton with { BothEnds = true }),
            PrefixIndex.Open,
            [.. IndexCalls, index => index.CountMatches(KeyPattern.Fuzzy("123", 2)), index => index.Match(KeyPattern.Glob("*599")).ToStrings()]),
        ["compressed index"] = Of<PrefixIndex>(_ => Indexes.Build(Keys, new BuildOptions { KeyStorage = KeyStorage.Compressed }), PrefixIndex.Open, IndexCalls),
        ["manifest"] = Of<PrefixIndex>(path => JoinShards(path, Keys), PrefixIndex.Open, IndexCalls),
        ["sidecar"] = Of<PrefixIndex>(path => IndexLines(path, Keys), PrefixIndex.Open, IndexCalls),
        ["lent halves"] = Of<PrefixIndex>(
            _ => Indexes.Build(Keys, new BuildOptions { Engine = IndexEngine.ZFast }),
            PrefixIndex.Open,
            [index => index.Trie.NameLength("12"u8), index => index.Locator.Locate("12"u8), index => Done(() => index.Trie.Verify())]),
        ["table"] = Of<PrefixTable>(
            BuildTable,
            PrefixTable.Open,
            [
                table => table.Count([(0, "1"), (1, "2")]),
                table => table.Count([0, 1], new KeyBatch("12"u8, [0, 1, 2])),
                table => table.Info.Columns[0].TrieBits,
            ]),
        ["tokens"] = Of<TokenIndex<uint>>(
            _ => TokenIndex.Build(Keys.Select(key => key.Select(digit => (uint)digit).ToArray())),
            TokenIndex.Open<uint>,
            [
                index => index.LocateWeak(['1']),
                index => index.Count(['1']),
                index => index.Contains(['1']),
                index => index.Search(['1']).ToList(),
                index => index.GetKey(7),
                index => Filled<uint>(next => index.NextTokens(['1'], next)),
                index => index.Info.TrieBits,
            ]),
        ["bits"] = Of<BitPrefixIndex>(
            _ => BitPrefixIndex.BuildWithValues(Keys.Select(key => (KeySets.Utf8(key), 24, KeySets.Utf8(key)))),
            BitPrefixIndex.Open,
            [
                index => index.LocateWeak("1"u8, 7), index => index.Count("1"u8, 7),
                index => index.LongestPrefixOf("1234"u8, 32), index => index.GetValue(7).Length,
                index => index.Contains("123"u8, 24), index => index.GetKey(7, out _).Length,
                index => index.Search("1"u8, 8).Select(key => key.Bits).ToList(), index => index.AnyInRange("1"u8, 8, "2"u8, 8), index => index.Info.TrieBits,
            ]),
        ["suggester"] = Of<Suggester>(
            _ => Suggester.Build(Keys.Select(key => ($"{key[0]} {key}", (double)key[2])), new() { LaterWords = true }),
            Suggester.Open,
            [suggester => string.Join(',', suggester.Suggest("1 1x3"))]),
        ["changed suggester"] = Of<Suggester>(BuildSuggesterByEditing, Suggester.Open, [suggester => string.Join(',', suggester.Suggest("12"))]),
        ["catalogue"] = Of<Suggester>(
            _ => Catalogues.Build(
                Keys.Select(key => new SuggesterEntry(key, key[2]) { Aliases = [$"{key[0]} {key}"], Keywords = ["word"], Filters = [("last", key[^1..])] }),
                new() { FilterFields = ["last"] }),
            Suggester.Open,
            [suggester => string.Join(',', suggester.Suggest("wodr 1 1", new() { Where = [new("last", "3")] }).Select(found => found.Alias))]),
        ["counter"] = Of<ApproximateCounter>(_ => ApproximateCounter.Build(Keys, errorBound: 4), ApproximateCounter.Open, [counter => counter.Count("12")]),
        ["bit vector"] = Of<BitVector>(
            _ => BitVector.Build(Numbers, 64L * Numbers.Length),
            BitVector.Open,
            [
                bits => bits[70], bits => bits.Rank(70), bits => bits.Select(70), bits => bits.SelectZero(70), bits => bits.Words.Length,
                bits => Filled<long>(ranks => bits.Rank([1, 700], ranks)), bits => Filled<long>(positions => bits.Select([1, 700], positions)),
            ]),
        ["packed array"] = Of<PackedArray>(
            _ => PackedArray.Build(Numbers),
            PackedArray.Open,
            [array => array[7], array => Filled<ulong>(values => array.CopyTo(7, values))]),
        ["sequence"] = Of<EliasFanoSequence>(
            _ => EliasFanoSequence.Build(Numbers),
            EliasFanoSequence.Open,
            [
                values => values[7],
                values => values.GetPair(7),
                values => values.Rank(70),
                values => values.TryGetSuccessor(70, out _),
                values => values.ToList(),
            ]),
        ["list"] = Of<CompressedList>(_ => CompressedList.Build(Numbers), CompressedList.Open, [list => list[7]]),
        ["static function"] = Of<StaticFunction>(
            _ => StaticFunction.Build(Keys, Numbers),
            StaticFunction.Open,
            [function => function["123"], function => function["123"u8]]),
        ["compressed function"] = Of<CompressedFunction>(
            _ => CompressedFunction.Build(Keys, Numbers),
            CompressedFunction.Open,
            [function => function["123"], function => function["123"u8]]),
        ["perfect hash"] = Of<MinimalPerfectHash>(_ => MinimalPerfectHash.Build(Keys), MinimalPerfectHash.Open, [hash => hash["123"], hash => hash["123"u8]]),
        ["dictionary"] = Of<RelativeDictionary>(
            _ => RelativeDictionary.Build(Keys, Array.ConvertAll(Numbers, ulong.IsOddInteger)),
            RelativeDictionary.Open,
            [set => set.Contains("123"), set => set.Contains("123"u8)]),
        ["monotone hash"] = Of<MonotoneHash>(_ => MonotoneHash.Build(Keys), MonotoneHash.Open, [hash => hash.Rank("123")]),
        ["trie"] = Of<HollowZFastTrie>(_ => HollowZFastTrie.Build(Batch), HollowZFastTrie.Open, [trie => trie.NameLength("12"u8)]),
        ["map"] = Of<ConstantTimeMap>(_ => ConstantTimeMap.Build(Batch), ConstantTimeMap.Open, [map => map.NameLength("12"u8)]),
        ["locator"] = Of<RangeLocator>(_ => RangeLocator.Build(Batch), RangeLocator.Open, [locator => locator.Locate("12"u8)]),
    };

    public static IEnumerable<string> Names => Kinds.Keys;

    private static KeyBatch Batch => Samples.Batch(Keys.Select(KeySets.Utf8));

    public static Specimen Named(string name) => Kinds[name];

    /// <summary>Writes two shards beside the manifest. Their names depend on the keys.</summary>
    public static PrefixIndex JoinShards(string path, string[] keys) => PrefixIndex.Join(path, keys.Chunk(keys.Length / 2).Select(chunk =>
    {
        string shard = $"{path}.{chunk[0]}-{chunk[^1]}";
        Indexes.BuildFile(shard, chunk.Select(KeySets.Utf8));
        return shard;
    }));

    /// <summary>Writes the text beside the sidecar. Its name depends on the keys.</summary>
    public static PrefixIndex IndexLines(string path, string[] keys)
    {
        string text = $"{path}.{keys[^1]}";
        File.WriteAllLines(text, keys);
        return PrefixIndex.BuildSidecar(text, path);
    }

    public object[] AnswersOf(StoredStructure structure) => Array.ConvertAll(Calls, call => call(structure));

    private static Specimen Of<T>(Func<string, T> build, Func<string, OpenOptions, T> open, Func<T, object>[] calls)
        where T : StoredStructure => new(
            path =>
            {
                using T built = build(path);
                built.Save(path);
            },
            open,
            [
                structure => structure.SizeInBytes,
                structure => Done(() => structure.Verify()),
                .. calls.Select(call => new Func<StoredStructure, object>(structure => call((T)structure))),
            ]);

    private static PrefixIndex BuildWithPayloads(string path, BuildOptions options)
    {
        using var builder = new PrefixIndexBuilder(path, options with { Weighted = true, Values = ValueMode.Unique });
        Array.ForEach(Keys, key => builder.Add(key, weight: key[2], KeySets.Utf8(key)));
        return builder.Build();
    }

    private static PrefixIndex BuildByEditing(string path, BuildOptions options)
    {
        BuildWithPayloads(path, options).Dispose();
        using (var editor = PrefixIndexEditor.Open(path))
        {
            editor.Remove("124");
            editor.Add("12", weight: 99, "new"u8);
            editor.Commit();
            editor.Increment("007");
            editor.Add("123", "other"u8);
            editor.Commit();
        }

        return PrefixIndex.Open(path);
    }

    private static Suggester BuildSuggesterByEditing(string path)
    {
        using var built = Suggester.Build(Keys.Select(key => (key, (double)key[2])));
        built.Save(path);
        using var editor = SuggesterEditor.Open(path);
        editor.Remove("124");
        editor.Increment("123", 99);
        editor.Commit();
        return editor.Snapshot();
    }

    private static PrefixTable BuildTable(string path)
    {
        using var builder = new PrefixTableBuilder(["whole", "tail"]);
        Array.ForEach(Keys, key => builder.AddRow(key, key[1..]));
        return builder.Build();
    }

    private static int CountMoves(KeyCursor cursor)
    {
        int moves = 0;
        while (cursor.MoveNext())
        {
            moves++;
        }

        return moves;
    }

    private static T Await<T>(ValueTask<T> task) => task.AsTask().GetAwaiter().GetResult();

    private static T[] Filled<T>(Action<T[]> fill)
    {
        var results = new T[2];
        fill(results);
        return results;
    }

    private static bool Done(Action action)
    {
        action();
        return true;
    }

    private static long SizeOf(StoredStructure structure)
    {
        using (structure)
        {
            return structure.SizeInBytes;
        }
    }
}
