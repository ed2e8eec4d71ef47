using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Format;
using HighPerfPrefix.Tests.Suggestions;

namespace HighPerfPrefix.Tests.Damage;

/// <summary>Writes a small file of every kind, with every type of section among them. The mutation tests and the fuzzers start from these.</summary>
internal sealed class SampleFiles(string folder, string[] keys)
{
    private static readonly BuildOptions WithPayloads = new() { Weighted = true, Values = ValueMode.First };

    private static readonly SuggesterOptions Catalogue = new() { LaterWords = true, AnyOrder = true, FilterFields = ["length", "letter"] };

    private static readonly Dictionary<string, Func<SampleFiles, StoredStructure>> Builders = new()
    {
        ["blocked"] = files => files.Index(new()),
        ["blocked-handles"] = files => files.Index(new() { TrieLimits = new(WalkedLevels: 0, LeastFingerprintBits: 0), KeyStorage = KeyStorage.None }),
        ["compact"] = files => files.Index(new() { Compact = true }),
        ["compressed"] = files => files.Index(new() { KeyStorage = KeyStorage.Compressed }),
        ["grammar"] = files => files.Index(new() { Engine = IndexEngine.Grammar }),
        ["grammar-nodes"] = files => files.Index(new() { Engine = IndexEngine.Grammar, BlockLimits = new(Keys: 3, Cells: 8) }),
        ["grammar-both-ends"] = files => files.Index(new() { Engine = IndexEngine.Grammar, BothEnds = true, BlockLimits = new(Keys: 3, Cells: 8) }),
        ["automaton-both-ends"] = files => files.Index(new() { Engine = IndexEngine.Automaton, BothEnds = true }),
        ["automaton-wide"] = files => files.Index(new() { Engine = IndexEngine.Automaton, AutomatonShape = new(ShortestLabel: 1, ForcesWideWords: true) }),
        ["paged"] = files => files.Index(new() { Engine = IndexEngine.Paged }),
        ["paged-levels"] = files => files.Index(WithPayloads with { Engine = IndexEngine.Paged, PageSize = 64, PackedRootBytes = 1 }),
        ["zfast"] = files => files.Index(new() { Engine = IndexEngine.ZFast }),
        ["zfast-boundaries"] = files => files.Index(new() { Engine = IndexEngine.ZFast, UsesAnchors = false }),
        ["constant-time"] = files => files.Index(new() { Engine = IndexEngine.ConstantTime, KeyStorage = KeyStorage.None }),
        ["payloads"] = files => files.Index(WithPayloads),
        ["sidecar"] = files => files.Sidecar("lines", files.Keys, new()),
        ["sidecar-folding"] = files => files.Sidecar("folded-lines", files.Keys, new() { Folding = TextFolding.IgnoreCase }),
        ["manifest"] = files => files.Manifest("weighted", (name, keys) => files.Index(WithPayloads, keys, name)),
        ["manifest-of-sidecars"] = files => files.Manifest("external", (name, keys) => files.Sidecar(name, keys, new())),
        ["tokens"] = files => TokenIndex.Build(files.Keys.Select(key => key.Select(letter => (ushort)letter).ToArray())),
        ["bits"] = files => BitPrefixIndex.BuildWithValues(files.Bytes.Select(key => (key, (8 * key.Length) - 1, key[..1]))),
        ["table"] = files => files.Table(),
        ["suggester"] = files => files.Suggestions(new() { LaterWords = true }),
        ["suggester-first-edition"] = files => files.Suggestions(new() { LaterWords = true }, SectionType.SuggesterRules, SectionType.SuggesterSketch),
        ["suggester-catalogue"] = files => files.Suggestions(Catalogue),
        ["changed"] = files => files.Changed(files.Index(WithPayloads)),
        ["changed-both-ends"] = files => files.Changed(files.Index(new() { Engine = IndexEngine.Grammar, BothEnds = true })),
        ["changed-paged"] = files => files.Changed(files.Index(WithPayloads with { Engine = IndexEngine.Paged, PageSize = 64 })),
        ["changed-suggester"] = files => files.Changed(files.Suggestions(Catalogue)),
        ["approximate-counter"] = files => ApproximateCounter.Build(files.Keys, errorBound: 1),
        ["bit-vector"] = files => BitVector.Build(
            [.. files.Numbers, .. new ulong[files.Keys.Length / 2], 1], 64 * (files.Keys.Length + (files.Keys.Length / 2) + 1)),
        ["packed-array"] = files => PackedArray.Build(files.Numbers, width: 61),
        ["elias-fano"] = files => EliasFanoSequence.Build(files.Numbers),
        ["compressed-list"] = files => CompressedList.Build([.. files.Numbers, ulong.MaxValue]),
        ["static-function"] = files => StaticFunction.Build(files.Keys, files.Numbers),
        ["compressed-function"] = files => CompressedFunction.Build(files.Keys, files.Numbers),
        ["relative-dictionary"] = files => RelativeDictionary.Build(files.Keys, Array.ConvertAll(files.Keys, key => key.Length > 9)),
        ["minimal-perfect-hash"] = files => MinimalPerfectHash.Build(files.Keys),
        ["monotone-hash"] = files => MonotoneHash.Build(files.Keys),
        ["monotone-hash-zfast"] = files => MonotoneHash.Build(files.Keys, MonotoneHashKind.ZFast),
        ["hollow-zfast-trie"] = files => HollowZFastTrie.Build(Probes.BatchOf(files.Bytes)),
        ["constant-time-map"] = files => ConstantTimeMap.Build(Probes.BatchOf(files.Bytes), symbolBits: 1, levels: 3),
        ["range-locator"] = files => RangeLocator.Build(Probes.BatchOf(files.Bytes), symbolBits: 1),
        ["range-locator-anchored"] = files => files.LocatorOfAnIndex(),
    };

    public static IEnumerable<string> Names => Builders.Keys;

    /// <summary>Two levels of heavy nodes, branchings at every level of a block, and a key that is longer than the room on the stack.</summary>
    public static string[] VariedKeys { get; } =
    [
        .. Enumerable.Range(0, 66).Select(number => $"ab{number}")
            .Concat(Enumerable.Range(0, 6).SelectMany(level => (string[])[$"c{new string('x', 29 * level)}", $"c{new string('x', 29 * level)}y"]))
            .Concat(["a", "abc", "az", $"d{new string('z', 1_100)}", "żółw"])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>Nearly all of so small a suggester would be its character map, and few mutations would reach the rest.</summary>
    private static byte[] FewCharacters => MemoryMarshal.AsBytes<int>(['ó', 'o', 'ł', 'l', 'ż', 'z']).ToArray();

    private string[] Keys => keys;

    private byte[][] Bytes => Array.ConvertAll(keys, Encoding.UTF8.GetBytes);

    private ulong[] Numbers => [.. Enumerable.Range(0, keys.Length).Select(number => (ulong)(number * number))];

    /// <summary>Returns a sample's content. Any files that it names are left in the folder.</summary>
    public byte[] Build(string name)
    {
        using StoredStructure structure = Builders[name](this);
        structure.Save(PathOf("saved"));
        return File.ReadAllBytes(PathOf("saved"));
    }

    public static SectionType[] TypesIn(byte[] content)
    {
        using var file = IndexFile.Open(content);
        return [.. file.Sections.Select(section => section.Type)];
    }

    private static SuggesterEntry EntryOf(string key, SuggesterOptions options) => new(key.Insert(1, " "), key.Length / 2.0)
    {
        Value = "value"u8[..(key.Length % 5)].ToArray(),
        Aliases = options.AnyOrder && key.Length < 5 ? [$"l'{key} R.E.M."] : [],
        Keywords = options.AnyOrder ? [$"word {key[^1]}"] : [],
        Filters = options.AnyOrder ? [("length", $"{key.Length}"), ("letter", key[..1]), ("letter", key[^1..])] : [],
    };

    private string PathOf(string name) => Path.Join(folder, name);

    private RangeLocator LocatorOfAnIndex()
    {
        using PrefixIndex index = Index(new() { Engine = IndexEngine.ZFast });
        index.Locator.Save(PathOf("locator"));
        return RangeLocator.Open(PathOf("locator"));
    }

    private PrefixIndex Index(BuildOptions options, string[] only = null, string name = null)
    {
        using PrefixIndexBuilder builder = name is null ? new(options) : new(PathOf($"{name}.hpx"), options);
        foreach (string key in only ?? keys)
        {
            if (options.Weighted)
            {
                builder.Add(Encoding.UTF8.GetBytes(key), weight: key[^1] % 50, value: "value"u8[..(key.Length % 5)]);
            }
            else
            {
                builder.Add(key);
            }
        }

        return builder.Build();
    }

    private PrefixIndex Sidecar(string name, string[] lines, BuildOptions options)
    {
        File.WriteAllText(PathOf($"{name}.txt"), string.Join('\n', lines));
        return PrefixIndex.BuildSidecar(PathOf($"{name}.txt"), PathOf($"{name}.hpx"), options);
    }

    private PrefixIndex Manifest(string name, Func<string, string[], PrefixIndex> buildShard) =>
        PrefixIndex.Join(PathOf($"{name}.hpx"), keys.Chunk((keys.Length + 1) / 2).Select((part, number) =>
        {
            buildShard($"{name}{number}", part).Dispose();
            return PathOf($"{name}{number}.hpx");
        }));

    private Suggester Suggestions(SuggesterOptions options, params SectionType[] leftOut)
    {
        using Suggester whole = Catalogues.Build(keys.Select(key => EntryOf(key, options)), options with { Values = ValueMode.First });
        whole.Save(PathOf("suggester"));
        return Suggester.Open(new Mutator(File.ReadAllBytes(PathOf("suggester"))).Rewrite(sections =>
        {
            using var fewCharacters = new LayoutWriter();
            fewCharacters.WriteArray(FewCharacters);
            int place = sections.FindIndex(section => section.Type == SectionType.SuggesterCharacters);
            sections[place] = (SectionType.SuggesterCharacters, fewCharacters.Region.AsSpan().ToArray());
            sections.RemoveAll(section => leftOut.Contains(section.Type));
        }));
    }

    /// <summary>Three commits, with more changes than one node of their tree holds. Some keys change twice.</summary>
    private PrefixIndex Changed(PrefixIndex built)
    {
        using (built)
        {
            built.Save(PathOf("changed"));
        }

        using var editor = PrefixIndexEditor.Open(PathOf("changed"));
        foreach (int step in (int[])[3, 4, 30])
        {
            foreach (string key in keys.Where((key, rank) => rank % step == 0 && key.Length < 100))
            {
                editor.Remove(step == 3 ? key : $"{key}3");
                editor.Add($"{key}{step}");
                if (built.HasWeights && step > 3)
                {
                    editor.Add(key, weight: step, "new"u8);
                }
            }

            editor.Commit();
        }

        return editor.Snapshot();
    }

    private Suggester Changed(Suggester built)
    {
        using (built)
        {
            built.Save(PathOf("changed"));
        }

        using var editor = SuggesterEditor.Open(PathOf("changed"));
        foreach (string key in (string[])["ab5", "ab55", "az"])
        {
            editor.Remove(EntryOf(key, Catalogue).Text, EntryOf(key, Catalogue).Value.Span);
            editor.Increment("a b1", 40, "val"u8);
            editor.Add(EntryOf($"{key}ż", Catalogue));
            editor.Commit();
        }

        byte[] map = [.. BitConverter.GetBytes(FewCharacters.Length), .. FewCharacters];
        return Suggester.Open(new Mutator(File.ReadAllBytes(PathOf("changed")))
            .RewriteCommits(commits => commits[0] = [.. map, .. commits[0][(sizeof(int) + BitConverter.ToInt32(commits[0]))..]]));
    }

    private PrefixTable Table()
    {
        using var builder = new PrefixTableBuilder(["start", "end"]);
        Array.ForEach(keys, key => builder.AddRow(key[..Math.Min(key.Length, 3)], key[^1..]));
        return builder.Build();
    }
}
