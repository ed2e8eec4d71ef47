using System.Text;
using HighPerfPrefix.Tests.Lifetime;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Index;

public sealed class MergeTests : IDisposable
{
    private static readonly BuildOptions[] Layouts =
    [
        new(), new() { Engine = IndexEngine.Grammar }, new() { Engine = IndexEngine.Automaton }, new() { KeyStorage = KeyStorage.Compressed },
        Support.Layouts.TinyPages, new() { Engine = IndexEngine.ZFast },
    ];

    private readonly TemporaryDirectory _directory = new();

    [Fact]
    public void AMergeHasTheKeysWeightsAndValuesOfTheModel()
    {
        var random = new Random(1);
        for (int round = 0; round < 40; round++)
        {
            string[][] sets = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => RandomKeys(random))];
            int kept = random.Next(1, sets.Length + 1);
            (bool intersect, ValueMode mode) = (round % 2 == 0, round % 3 == 0 ? ValueMode.First : ValueMode.Last);
            var expected =
                from key in sets[..kept].SelectMany(keys => keys).Except(sets[kept..].SelectMany(keys => keys)).Order(StringComparer.Ordinal)
                let holders = Enumerable.Range(0, kept).Where(number => sets[number].Contains(key)).ToArray()
                where !intersect || holders.Length == kept
                select (key, holders.Sum(number => number + 1L), $"{(mode == ValueMode.First ? holders[0] : holders[^1])}");

            PrefixIndex[] indexes = [.. sets.Select((keys, number) => number < kept ? WithPayloads(keys, number) : Indexes.Build(keys))];
            BuildOptions layout = random.GetItems(Layouts, 1)[0] with { Values = mode };
            var options = new MergeOptions { Intersect = intersect, Minus = indexes[kept..], Build = layout with { Engine = layout.Engine } };
            using var merged = PrefixIndex.Merge(path: null, indexes[..kept], options, Indexes.Token);
            Assert.Equal(options.Build.Engine, merged.Info.Engine);
            Assert.Equal(
                expected, merged.Search("").ToStrings().Select((key, rank) => (key, merged.GetWeight(rank), Encoding.UTF8.GetString(merged.GetValue(rank)))));
            Array.ForEach(indexes, index => index.Dispose());
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(60)]
    [InlineData(3000)]
    public void RunsOfAnyLengthAreCopiedUpToTheNextChange(int keysPerChange)
    {
        var random = new Random(keysPerChange);
        var folding = new BuildOptions { Folding = keysPerChange == 60 ? TextFolding.IgnoreCase : TextFolding.None };
        string[] all = [.. Enumerable.Range(0, 10_000).Select(number => $"É{number}")];
        string[] Few() => Array.FindAll(all, _ => random.Next(keysPerChange) == 0);
        (string[] kept, string[] added, string[] removed) = ([.. all.Except(Few())], Few(), Few());
        using PrefixIndex old = Indexes.Build(kept, folding), plus = Indexes.Build(added, folding), minus = Indexes.Build(removed, folding);

        string path = _directory.PathOf("index");
        PrefixIndex.Merge(path, [old, plus], new MergeOptions { Minus = [minus] }, Indexes.Token).Dispose();
        Assert.Equal(Indexes.BuildBytes(kept.Union(added).Except(removed).Select(KeySets.Utf8), folding), File.ReadAllBytes(path));
    }

    [Fact]
    public void TheResultIsTheFileThatABuildGivesAndMayReplaceAnInput()
    {
        string path = _directory.PathOf("index");
        var folding = new BuildOptions { Folding = TextFolding.IgnoreCase };
        Indexes.BuildFile(path, [[.. "Straße"u8], []], folding);
        using PrefixIndex old = PrefixIndex.Open(path), added = Indexes.Build(["ÉTÉ"], folding);
        PrefixIndex.Merge(path, [old, added], null, Indexes.Token).Dispose();
        Assert.Equal(Indexes.BuildBytes([[.. "strasse"u8], [], [.. "été"u8]], folding), File.ReadAllBytes(path));
        Assert.Equal(2, old.KeyCount);
    }

    [Fact]
    public void ShardsAndSidecarsMergeButAreNotReplaced()
    {
        using PrefixIndex shards = Specimen.JoinShards(_directory.PathOf("a"), Specimen.Keys),
            lines = Specimen.IndexLines(_directory.PathOf("b"), ["1", "599"]);
        using var merged = PrefixIndex.Merge(path: null, [shards, lines], null, Indexes.Token);
        Assert.Equal(Specimen.Keys.Append("1").Order(StringComparer.Ordinal), merged.Search("").ToStrings());
        Assert.All((string[])["a.000-299", "b.599"], name => AssertRefused<ArgumentException>("would replace", [shards, lines], _directory.PathOf(name)));
    }

    [Fact]
    public void WhatDoesNotFitTogetherIsRefusedByName()
    {
        using PrefixIndex plain = Indexes.Build(["a"]), one = WithPayloads(["a"], 0), other = WithPayloads(["a"], 1);
        using PrefixIndex folded = Indexes.Build(["a"], new() { Folding = TextFolding.IgnoreCase }),
            weak = Indexes.Build(["a"], new() { KeyStorage = KeyStorage.None });
        byte[] damaged = Indexes.BuildBytes([[.. "key"u8]]);
        damaged[damaged.AsSpan().IndexOf("key"u8)]++;
        using var broken = PrefixIndex.Open(damaged);

        AssertRefused<ArgumentException>("folds text", [plain, folded]);
        AssertRefused<ArgumentException>("Input 2 cannot be merged, because it differs from Input 1 in having weights", [plain, one]);
        Assert.Throws<ArgumentNullException>(() => new MergeOptions { Minus = null });
        AssertRefused<ArgumentException>("no keys", [weak]);
        AssertRefused<ArgumentException>("from 1 to 1000", []);
        AssertRefused<ValueConflictException>("two values", [one, other]);
        AssertRefused<IndexFormatException>("checksum", [broken]);
        Assert.Empty(_directory.FileNames);

        using var most = PrefixIndex.Merge(path: null, Enumerable.Repeat(one, 1000), null, Indexes.Token);
        Assert.Equal(1000, most.Sum(""));
    }

    [Theory]
    [InlineData(IndexEngine.Blocked, false, KeyStorage.Embedded, 2)]
    [InlineData(IndexEngine.Blocked, true, KeyStorage.Compressed, 2)]
    [InlineData(IndexEngine.Grammar, false, KeyStorage.Embedded, 2)]
    [InlineData(IndexEngine.Automaton, false, KeyStorage.Embedded, 2)]
    [InlineData(IndexEngine.Paged, false, KeyStorage.Embedded, 2)]
    [InlineData(IndexEngine.ZFast, false, KeyStorage.Compressed, 2)]
    [InlineData(IndexEngine.ConstantTime, false, KeyStorage.Embedded, 2)]
    [InlineData(IndexEngine.ConstantTime, false, KeyStorage.Embedded, 3)]
    [InlineData(IndexEngine.ConstantTime, false, KeyStorage.Compressed, 5)]
    public void TheSameEngineGivesTheFileThatTheFirstIndexsOptionsBuild(IndexEngine engine, bool compact, KeyStorage storage, int levels)
    {
        var layout = new BuildOptions { Engine = engine, Compact = compact, KeyStorage = storage, ConstantTimeLevels = levels };
        byte[][] keys = [.. Enumerable.Range(0, 300).Select(number => KeySets.Utf8($"{number}{new string('x', 40)}"))];
        (string shard, string path) = (_directory.PathOf("shard"), _directory.PathOf("merged"));
        Indexes.BuildFile(shard, keys, layout);
        using PrefixIndex whole = PrefixIndex.Open(shard), joined = PrefixIndex.Join(_directory.PathOf("manifest"), [shard], Indexes.Token);
        using PrefixIndex added = Indexes.Build(["new"]);
        foreach (PrefixIndex first in (PrefixIndex[])[whole, joined])
        {
            PrefixIndex.Merge(path, [first, added], new MergeOptions { SameEngine = true }, Indexes.Token).Dispose();
            Assert.Equal(Indexes.BuildBytes([.. keys, [.. "new"u8]], layout), File.ReadAllBytes(path));
        }
    }

    [Theory]
    [InlineData(IndexEngine.Automaton, false, IndexEngine.Automaton)]
    [InlineData(IndexEngine.Paged, false, IndexEngine.Paged)]
    [InlineData(IndexEngine.Automaton, true, IndexEngine.Automaton)]
    [InlineData(IndexEngine.Grammar, true, IndexEngine.Grammar)]
    [InlineData(IndexEngine.Grammar, false, IndexEngine.Blocked)]
    [InlineData(IndexEngine.ZFast, false, IndexEngine.Blocked)]
    public void OnlyAnAutomatonPagesOrBothEndsAreKeptUnasked(IndexEngine engine, bool bothEnds, IndexEngine expected)
    {
        string shard = _directory.PathOf("shard");
        Indexes.BuildFile(shard, KeySets.Numbers(100), new() { Engine = engine, BothEnds = bothEnds });
        using PrefixIndex whole = PrefixIndex.Open(shard), joined = PrefixIndex.Join(_directory.PathOf("manifest"), [shard], Indexes.Token);
        using PrefixIndex added = Indexes.Build(["new"]);
        foreach (PrefixIndex first in (PrefixIndex[])[whole, joined])
        {
            Assert.Equal((expected, bothEnds), LayoutOf([first, added], null));
            Assert.Equal((expected, bothEnds), LayoutOf([first, added], new() { Build = new() { MaxThreads = 1 } }));
            Assert.Equal((IndexEngine.Blocked, false), LayoutOf([added, first], null));
            Assert.Equal((IndexEngine.Blocked, false), LayoutOf([first, added], new() { Build = new() { Engine = IndexEngine.Blocked } }));
            Assert.Equal((IndexEngine.Grammar, false), LayoutOf([first, added], new() { Build = new() { Engine = IndexEngine.Grammar } }));
            Assert.Equal((IndexEngine.Automaton, true), LayoutOf([first, added], new() { Build = new() { Engine = IndexEngine.Auto, BothEnds = true } }));
        }

        static (IndexEngine, bool) LayoutOf(PrefixIndex[] indexes, MergeOptions options)
        {
            using var merged = PrefixIndex.Merge(path: null, indexes, options, Indexes.Token);
            Assert.Equal(["new"], merged.Match(KeyPattern.Fuzzy("few", 1), default, Indexes.Token).ToStrings());
            return (merged.Info.Engine, merged.Info.HasBothEnds);
        }
    }

    [Fact]
    public void TheSameEngineEmbedsASidecarsKeysAndTakesNoOtherLayout()
    {
        using PrefixIndex lines = Specimen.IndexLines(_directory.PathOf("lines"), ["1", "599"]);
        var same = new MergeOptions { SameEngine = true };
        using var merged = PrefixIndex.Merge(path: null, [lines], same, Indexes.Token);
        Assert.Equal(KeyStorage.Embedded, merged.Info.KeyStorage);
        Assert.All(Layouts[1..], layout =>
            Assert.Throws<ArgumentException>(() => PrefixIndex.Merge(null, [lines], same with { Build = layout }, Indexes.Token)));
    }

    public void Dispose() => _directory.Dispose();

    private static string[] RandomKeys(Random random) =>
        [.. Enumerable.Range(0, random.GetItems([0, 5, 400], 1)[0]).Select(_ => new string(random.GetItems(['a', 'b'], random.Next(9)))).Distinct()];

    private static PrefixIndex WithPayloads(string[] keys, int number)
    {
        using var builder = new PrefixIndexBuilder(Layouts[number % Layouts.Length] with { Weighted = true, Values = ValueMode.Unique }, Indexes.Token);
        Array.ForEach(keys, key => builder.Add(key, number + 1, KeySets.Utf8($"{number}")));
        return builder.Build();
    }

    private void AssertRefused<T>(string cause, PrefixIndex[] indexes, string path = null)
        where T : Exception =>
            Assert.Contains(cause, Assert.Throws<T>(() => PrefixIndex.Merge(path ?? _directory.PathOf("out"), indexes, null, Indexes.Token)).Message);
}
