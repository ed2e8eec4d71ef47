using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>Random histories of an index. After each commit it must answer as a fresh build of a dictionary that took the same changes.</summary>
public sealed class IndexHistoryTests : IDisposable
{
    private static readonly Dictionary<string, BuildOptions> Kinds = new()
    {
        ["blocked"] = new(),
        ["compact and compressed"] = new() { Compact = true, KeyStorage = KeyStorage.Compressed },
        ["grammar with both ends"] = new() { Engine = IndexEngine.Grammar, BothEnds = true },
        ["automaton"] = Layouts.Automaton,
        ["paged"] = Layouts.Paged with { PageSize = 64 },
        ["constant-time"] = new() { Engine = IndexEngine.ConstantTime, ConstantTimeLevels = 3 },
    };

    private readonly TemporaryDirectory _directory = new();
    private readonly Dictionary<string, (long Weight, byte[] Value)> _model = [];

    public static TheoryData<string, int, bool> Histories =>
        [.. from kind in Kinds.Keys from start in (int[])[0, 3000] select (kind, start, (kind.Length + start / 3000) % 2 == 0)];

    private string Edited => _directory.PathOf("edited");

    [Theory]
    [MemberData(nameof(Histories))]
    public void EveryCommitAnswersAsAFreshBuild(string kind, int firstKeys, bool hasPayloads)
    {
        var random = new Random(firstKeys + kind.Length);
        BuildOptions options = Kinds[kind] with { Weighted = hasPayloads, Values = hasPayloads ? ValueMode.Unique : ValueMode.None };
        for (int i = 0; i < firstKeys; i++)
        {
            _model[NextKey(random)] = hasPayloads ? (random.Next(50), NextValue(random)) : (0, []);
        }

        BuildModel(Edited, options).Dispose();
        PrefixIndex reader = PrefixIndex.Open(Edited);
        using var editor = PrefixIndexEditor.Open(Edited, new() { DeferCheckpoint = true }, Indexes.Token);
        foreach (int size in (int[])[1, 2, 40, 1, 2500, 3, 700, 0, 1, 30])
        {
            using PrefixIndex before = reader;
            string[] keysBefore = [.. _model.Keys.Order(StringComparer.Ordinal)];
            Assert.Equal(Change(editor, size, hasPayloads, random), editor.Commit(Indexes.Token));
            using PrefixIndex fresh = BuildModel(_directory.PathOf("fresh"), options), snapshot = editor.Snapshot();
            using PrefixIndex reopened = PrefixIndex.Open(File.ReadAllBytes(Edited));
            reader = before.OpenLatest();
            Assert.All([reader, snapshot, reopened], index => AssertSame(fresh, index, random));
            Assert.Equal(keysBefore, before.Search("").ToStrings());
            reopened.Verify(Indexes.Token);
            if (size is 700 or 30)
            {
                editor.Checkpoint(Indexes.Token);
                Assert.Equal(File.ReadAllBytes(_directory.PathOf("fresh")), File.ReadAllBytes(Edited));
            }
        }

        reader.Dispose();
    }

    public void Dispose() => _directory.Dispose();

    private static string NextKey(Random random) => new(random.GetItems<char>("aabbc/", random.Next(8)));

    private static byte[] NextValue(Random random) => random.GetItems<byte>([0, 1], random.Next(3));

    private static void AssertSame(PrefixIndex fresh, PrefixIndex index, Random random)
    {
        index.AssertAnswers(new Scenario(fresh.Search("").ToStrings().Select(KeySets.Utf8), probeCount: 60));
        Assert.Equal(fresh.Info.KeySetId, index.Info.KeySetId);
        foreach (string text in Enumerable.Range(0, 12).Select(number => NextKey(random)).Select((key, number) => key[..Math.Min(key.Length, number / 2)]))
        {
            Assert.Equal(Answers(fresh, text), Answers(index, text));
        }
    }

    private static IEnumerable<string> Answers(PrefixIndex index, string text)
    {
        long[] sample = new long[5];
        yield return string.Join(' ', index.Search(text, new() { Descending = true, Offset = 2, Limit = 300 }).ToStrings());
        yield return string.Join(' ', index.Children(text, "/").Concat(index.Children(text)).Select(child => (child.Name, child.Count, child.Weight)));
        yield return string.Join(' ', index.Match(KeyPattern.Glob($"**{text}"), default, Indexes.Token).ToStrings());
        yield return string.Join(' ', index.Closest($"{text}ab", k: 30, typos: 2, Indexes.Token).Select(key => (key.Rank, key.Typos, key.Weight)));
        yield return $"{index.CountMatches(KeyPattern.Glob($"?{text}**"), Indexes.Token)} {index.LongestPrefixOf($"{text}abcabc")}";
        yield return string.Join(' ', sample[..index.Sample(text, sample, seed: 1, Indexes.Token)]);
        foreach (int k in index.Info.HasWeights ? (int[])[1, 10, 200] : [])
        {
            var best = new WeightedRank[k];
            best = best[..index.Top(text, best, Indexes.Token)];
            yield return string.Join(' ', best.Select(key => (key, index.GetWeight(key.Rank), Convert.ToHexString(index.GetValue(key.Rank)))));
            yield return $"{index.Sum(text)}";
        }
    }

    /// <summary>Makes the same changes to the editor and the model, and returns what the commit should report.</summary>
    private CommitSummary Change(PrefixIndexEditor editor, int count, bool hasPayloads, Random random)
    {
        var before = _model.ToDictionary();
        HashSet<string> named = [];
        for (int i = 0; i < count; i++)
        {
            (string key, long weight, byte[] value) = (NextKey(random), random.Next(60), NextValue(random));
            bool isThere = _model.TryGetValue(key, out (long Weight, byte[] Value) old);
            old = isThere ? old : (hasPayloads ? 1 : 0, []);
            (Action Edit, (long, byte[])? After) change = random.Next(hasPayloads ? 7 : 3) switch
            {
                0 or 6 => (() => editor.Remove(key), null),
                1 or 2 => (() => editor.Add(key), old),
                3 => (() => editor.Add(key, weight), (weight, old.Value)),
                4 => (() => editor.Add(key, value), (old.Weight, value)),
                _ => (() => editor.Increment(key, weight), ((isThere ? old.Weight : 0) + weight, old.Value)),
            };
            change.Edit();
            named.Add(key);
            _model.Remove(key);
            if (change.After is { } after)
            {
                _model[key] = after;
            }
        }

        long Counted(bool was, bool now) => named.Count(key => before.ContainsKey(key) == was && _model.ContainsKey(key) == now);
        long same = named.Count(key => before.TryGetValue(key, out var one) && _model.TryGetValue(key, out var other)
            && one.Weight == other.Weight && one.Value.SequenceEqual(other.Value));
        return new CommitSummary(Counted(false, true), Counted(true, false), Counted(true, true) - same, same, Counted(false, false));
    }

    private PrefixIndex BuildModel(string path, BuildOptions options)
    {
        using var builder = new PrefixIndexBuilder(path, options, Indexes.Token);
        foreach ((string key, (long weight, byte[] value)) in _model)
        {
            if (options.Weighted)
            {
                builder.Add(key, weight, value);
            }
            else
            {
                builder.Add(key);
            }
        }

        return builder.Build();
    }
}
