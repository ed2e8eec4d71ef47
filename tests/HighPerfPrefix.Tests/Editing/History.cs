using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Editing;

/// <summary>
/// An endless, seeded series of commits to an index or a suggester, and a model of the file after each. Every commit adds 1 to the weight
/// of one key. So any state of the file says which commit it claims to be, and must then hold exactly what the model does.
/// </summary>
/// <param name="kind">"blocked", "paged" or "suggester".</param>
/// <param name="keyCount">The keys to choose from. The build has every other one.</param>
/// <param name="changesPerCommit">How many a commit draws.</param>
internal sealed class History(string kind, int keyCount = 40, int changesPerCommit = 4)
{
    public static readonly EditOptions AtOnce = new() { Timeout = TimeSpan.Zero, MaxThreads = 1 };

    private const string Counter = "commits";

    private readonly List<ImmutableSortedDictionary<string, long>> _models = [];

    private bool IsSuggester => kind == "suggester";

    private IEnumerable<KeyValuePair<string, long>> Built =>
        Enumerable.Range(0, keyCount / 2).Select(half => KeyValuePair.Create($"key{2 * half}", (long)half)).Append(new(Counter, 0));

    public static StoredStructure Latest(StoredStructure earlier) => earlier is Suggester entries ? entries.OpenLatest() : ((PrefixIndex)earlier).OpenLatest();

    public static StoredStructure SnapshotOf(FileEditor editor) =>
        editor is SuggesterEditor entries ? entries.Snapshot() : ((PrefixIndexEditor)editor).Snapshot();

    /// <summary>The number of the commit that a structure claims to be.</summary>
    public static int ClaimOf(StoredStructure structure) =>
        structure is Suggester entries ? (int)entries.Suggest(Counter)[0].Weight : (int)((PrefixIndex)structure).Sum(Counter);

    /// <summary>Makes an index's next record differ, in a way that the model ignores.</summary>
    public static void Vary(FileEditor editor) => (editor as PrefixIndexEditor)?.Add(Counter, "varied"u8);

    /// <summary>Builds the file, and makes its first commits.</summary>
    public void Write(string path, int commits = 0)
    {
        if (IsSuggester)
        {
            using var built = Suggester.Build(Built.Select(pair => (pair.Key, (double)pair.Value)));
            built.Save(path);
        }
        else
        {
            using var builder = new PrefixIndexBuilder(path, (kind == "paged" ? Layouts.Paged with { PageSize = 256 } : new()) with
            {
                Weighted = true,
                Values = ValueMode.Unique,
            });
            Built.ToList().ForEach(pair => builder.Add(pair.Key, pair.Value, ValueOf(pair.Key, pair.Value)));
            builder.Build().Dispose();
        }

        using FileEditor editor = commits > 0 ? Edit(path) : null;
        for (int commit = 1; commit <= commits; commit++)
        {
            Commit(editor, commit);
        }
    }

    public FileEditor Edit(string path, EditOptions options = null) =>
        IsSuggester ? SuggesterEditor.Open(path, options ?? AtOnce) : PrefixIndexEditor.Open(path, options ?? AtOnce);

    public StoredStructure Open(string path, OpenOptions options = default) => IsSuggester ? Suggester.Open(path, options) : PrefixIndex.Open(path, options);

    public StoredStructure Open(byte[] content) => IsSuggester ? Suggester.Open(content) : PrefixIndex.Open(content);

    public StoredStructure Open(RemoteFile file) => IsSuggester ? Suggester.OpenRemote(file) : PrefixIndex.OpenRemote(file);

    public StoredStructure Load(Stream stream) => IsSuggester ? Suggester.Load(stream) : PrefixIndex.Load(stream);

    /// <summary>Gives an editor the changes of a commit. The first is number 1.</summary>
    public void Stage(FileEditor editor, int commit)
    {
        foreach ((string key, long? weight) in ChangesOf(commit))
        {
            Action change = (editor, weight) switch
            {
                (SuggesterEditor entries, null) => () => entries.Remove(key),
                (SuggesterEditor entries, _) => () => entries.Add(key, weight),
                (_, null) => () => ((PrefixIndexEditor)editor).Remove(key),
                _ => () => ((PrefixIndexEditor)editor).Add(key, weight.Value, ValueOf(key, weight.Value)),
            };
            change();
        }

        (editor as SuggesterEditor)?.Increment(Counter);
        (editor as PrefixIndexEditor)?.Increment(Counter);
    }

    public void Commit(FileEditor editor, int commit)
    {
        Stage(editor, commit);
        editor.Commit();
    }

    /// <summary>Verifies a structure, compares all of it with the model, and returns the number of its commit.</summary>
    public int Check(StoredStructure structure)
    {
        structure.Verify();
        int commit = ClaimOf(structure);
        ImmutableSortedDictionary<string, long> model = ModelOf(commit);
        if (structure is PrefixIndex index)
        {
            Assert.True(model.SequenceEqual(index.Search("").ToStrings().Select((key, rank) => KeyValuePair.Create(key, index.GetWeight(rank)))));
            Assert.True(model.Select((pair, rank) => pair.Key == Counter || index.GetValue(rank).SequenceEqual(ValueOf(pair.Key, pair.Value))).All(ok => ok));
            Assert.Equal(model.Keys.Count(key => key.StartsWith("key1", StringComparison.Ordinal)), index.Count("key1"));
        }
        else
        {
            IEnumerable<Suggestion> all = ((Suggester)structure).Suggest("", new() { Limit = 2 * keyCount });
            Assert.True(model.OrderByDescending(pair => pair.Value).SequenceEqual(all.Select(found => KeyValuePair.Create(found.Text, (long)found.Weight))));
        }

        return commit;
    }

    /// <summary>The same for one that is opened just for that.</summary>
    public int Check(Func<StoredStructure> open)
    {
        using StoredStructure structure = open();
        return Check(structure);
    }

    public int Check(string path) => Check(() => Open(path));

    public int Check(byte[] content) => Check(() => Open(content));

    public ImmutableSortedDictionary<string, long> ModelOf(int commit)
    {
        lock (_models)
        {
            while (_models.Count <= commit)
            {
                _models.Add(_models is [.., var last]
                    ? ChangesOf(_models.Count).Aggregate(
                        last.SetItem(Counter, _models.Count),
                        (model, change) => change.Weight is long weight ? model.SetItem(change.Key, weight) : model.Remove(change.Key))
                    : Built.ToImmutableSortedDictionary(StringComparer.Ordinal));
            }

            return _models[commit];
        }
    }

    private static byte[] ValueOf(string key, long weight) => weight % 3 == 0 ? [] : Encoding.UTF8.GetBytes(weight.ToString(CultureInfo.InvariantCulture));

    /// <summary>A key with no weight is removed.</summary>
    private IEnumerable<(string Key, long? Weight)> ChangesOf(int commit)
    {
        var random = new Random(commit);
        for (int i = 0; i < changesPerCommit; i++)
        {
            yield return ($"key{random.Next(keyCount)}", random.Next(3) == 0 ? null : random.Next(1000));
        }
    }
}
