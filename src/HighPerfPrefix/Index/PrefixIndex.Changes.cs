using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Changed;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix;

// An index whose file has changes. It is one moment of that file, and shares the base with the other moments.
public sealed partial class PrefixIndex
{
    private StrongBox<UInt128>? _changedKeySetId;

    private PrefixIndex(PrefixIndex earlier, IndexFile file)
        : base(file)
    {
        (_folder, _reversed) = (earlier._folder, earlier._reversed);
        (ChangeTree known, CommitLog? applied) = file.Commits?.Extends(earlier.File.Commits) == true
            ? (earlier.Changes, earlier.File.Commits)
            : (ChangeTree.Empty, null);
        (_engine, _keys, _weights, _values) = Apply(earlier.Base, known, file.Commits?.CommitsAfter(applied) ?? []);
        KeyCount = _engine.KeyCount;
        _async = new AsyncSearch(this, _engine, _keys, _folder, mayWait: false);
    }

    internal ChangeTree Changes => (_engine as ChangedEngine)?.Changes ?? ChangeTree.Empty;

    /// <summary>That of an index which is one file with its keys.</summary>
    internal BaseSet Base => (_engine as ChangedEngine)?.Base ?? new BaseSet(_engine, Keys, _weights, _values?.Shards[0]);

    /// <summary>The engine that the file was built with.</summary>
    internal Engine BuiltEngine => (_engine as ChangedEngine)?.Base.Engine ?? _engine;

    /// <summary>
    /// Opens the newest commit of this index's file, or the file that has replaced it. This index stays as it is, and each of the two is
    /// disposed on its own. It never waits for a writer, and reads only the commits that are new. A remote file is opened afresh.
    /// </summary>
    /// <exception cref="InvalidOperationException">The index came from a buffer or a stream, or its keys lie outside its file.</exception>
    /// <example>
    /// <code>
    /// using (PrefixIndex built = PrefixIndex.Build(["march"]))
    /// {
    ///     built.Save("latest.hpx");
    /// }
    ///
    /// using PrefixIndex before = PrefixIndex.Open("latest.hpx");
    /// using (PrefixIndexEditor editor = PrefixIndexEditor.Open("latest.hpx"))
    /// {
    ///     editor.Add("may");
    ///     editor.Commit();
    /// }
    ///
    /// using PrefixIndex after = before.OpenLatest();
    /// Console.WriteLine($"{before.Count("ma")} {after.Count("ma")}"); // 1 2
    /// </code>
    /// </example>
    public PrefixIndex OpenLatest()
    {
        using ReadScope scope = BeginRead();
        return _keys is CallerKeyStore || File.WhyUnchangeable is not null
            ? throw new NotOfferedException(
                $"{File.Source} does not read its keys from its own file, and so takes no commits; open it again as you did first.")
            : Later(File.OpenLatest());
    }

    /// <summary>The index of a later state of its file, which it takes over.</summary>
    internal PrefixIndex Later(IndexFile file) =>
        file.SharesMemoryWith(File) && (file.Commits?.Length > 0 || _parts is null)
            ? file.ReadAs(file => new PrefixIndex(this, file))
            : Open(file, keys: null);

    private static (Engine, KeyStore, WeightStore?, ValueStore?) Apply(BaseSet origin, ChangeTree known, IEnumerable<ArraySegment<byte>> commits)
    {
        ChangeTree changes = ChangeTreeBuilder.Apply(known, commits, origin.Count);
        if (changes == ChangeTree.Empty)
        {
            return (origin.Engine, origin.Keys, origin.Weights, origin.Values is null ? null : new ValueStore([origin.Values]));
        }

        var engine = new ChangedEngine(origin, changes);
        return (
            engine,
            new ChangedKeyStore(origin.Keys, changes),
            origin.Weights is null ? null : new WeightStore([new ChangedWeights(origin.Weights, changes, engine.KeyCount)]),
            origin.Values is null ? null : new ValueStore([new ChangedValues(origin.Values, changes)]));
    }

    /// <summary>It is a hash of all keys in order, so any that is added or removed means reading them all.</summary>
    private UInt128 ChangedKeySetId() => (_changedKeySetId ??= new(Changes.All().Any(change => change.Difference.Keys != 0)
        ? KeySetHasher.IdOf(Keys, KeyCount, CancellationToken.None)
        : File.Header.KeySetId)).Value;
}
