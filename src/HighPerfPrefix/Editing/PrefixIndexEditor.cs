using HighPerfPrefix.Editing;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// Adds, removes and reweighs the keys of an index's file. Every query of the file stays exact. Within a commit the later change of a key
/// wins, and it is no error to add a key that is there or to remove one that is not.
/// </summary>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["june", "march"]))
/// {
///     built.Save("edited.hpx");
/// }
///
/// using PrefixIndexEditor editor = PrefixIndexEditor.Open("edited.hpx");
/// editor.Add("may");
/// editor.Remove("june");
/// editor.Commit();
/// using PrefixIndex index = editor.Snapshot();
/// Console.WriteLine(string.Join(' ', index.Search("").ToStrings())); // march may
/// </code>
/// </example>
public sealed class PrefixIndexEditor : FileEditor
{
    /// <summary>A reader opens so many changes in a fraction of a second.</summary>
    private const long MostChanges = 1 << 19;

    private KeyEdits _edits = new();

    private PrefixIndexEditor(string path, EditOptions? options, CancellationToken cancellationToken)
        : base(path, options, static file => PrefixIndex.Open(file, keys: null), cancellationToken)
    {
    }

    private protected override (long Changes, long InBase, long MostChanges) Sizes => (Index.Changes.LoggedCount, Index.BuiltEngine.KeyCount, MostChanges);

    private PrefixIndex Index => (PrefixIndex)Current;

    /// <summary>Becomes the writer of an index that holds its keys. The file is not touched until the first commit.</summary>
    /// <exception cref="FileBusyException">Another writer did not finish within <see cref="EditOptions.Timeout"/>.</exception>
    /// <exception cref="InvalidOperationException">It is a sidecar, a manifest or a table, has no keys, or has tokens or bit strings.</exception>
    /// <exception cref="IndexFormatException">The file is not an index, or is truncated, damaged or too new.</exception>
    public static PrefixIndexEditor Open(string path, EditOptions? options = null, CancellationToken cancellationToken = default) =>
        new(path, options, cancellationToken);

    /// <summary>Adds a key. If it is new it weighs 1 and has an empty value, and otherwise it keeps both.</summary>
    public void Add(ReadOnlySpan<byte> key) => Edit(key, EditKind.Add, weight: 0, value: default);

    /// <summary>Adds a key, and sets its weight to 0 or more.</summary>
    /// <exception cref="InvalidOperationException">The index has no weights.</exception>
    public void Add(ReadOnlySpan<byte> key, long weight) => Edit(key, EditKind.SetWeight, weight, value: default);

    /// <summary>Adds a key, and sets its value.</summary>
    /// <exception cref="InvalidOperationException">The index has no values.</exception>
    public void Add(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) => Edit(key, EditKind.SetValue, weight: 0, value);

    /// <summary>Adds a key, and sets its weight and its value.</summary>
    /// <exception cref="InvalidOperationException">The index has no weights, or no values.</exception>
    public void Add(ReadOnlySpan<byte> key, long weight, ReadOnlySpan<byte> value) => Edit(key, EditKind.SetWeight | EditKind.SetValue, weight, value);

    /// <summary>Adds to a key's weight, which is 0 if the key is new. The amount may be negative, but the commit fails if the weight then is.</summary>
    /// <exception cref="InvalidOperationException">The index has no weights.</exception>
    public void Increment(ReadOnlySpan<byte> key, long amount = 1) => Edit(key, EditKind.Increment, amount, value: default);

    /// <summary>Removes a key, with its weight and its value.</summary>
    public void Remove(ReadOnlySpan<byte> key) => Edit(key, EditKind.Remove, weight: 0, value: default);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<char> key) => Edit(key, EditKind.Add, weight: 0, value: default);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, long)"/>
    public void Add(ReadOnlySpan<char> key, long weight) => Edit(key, EditKind.SetWeight, weight, value: default);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<char> key, ReadOnlySpan<byte> value) => Edit(key, EditKind.SetValue, weight: 0, value);

    /// <inheritdoc cref="Add(ReadOnlySpan{byte}, long, ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<char> key, long weight, ReadOnlySpan<byte> value) => Edit(key, EditKind.SetWeight | EditKind.SetValue, weight, value);

    /// <inheritdoc cref="Increment(ReadOnlySpan{byte}, long)"/>
    public void Increment(ReadOnlySpan<char> key, long amount = 1) => Edit(key, EditKind.Increment, amount, value: default);

    /// <inheritdoc cref="Remove(ReadOnlySpan{byte})"/>
    public void Remove(ReadOnlySpan<char> key) => Edit(key, EditKind.Remove, weight: 0, value: default);

    /// <summary>The last commit as an ordinary index, which never changes and outlasts the editor. It reads nothing, and is yours to dispose.</summary>
    public PrefixIndex Snapshot() => (PrefixIndex)Share();

    /// <inheritdoc/>
    public override void Rollback() => _edits = new KeyEdits();

    private protected override CommitSummary Resolve(List<byte> record, CancellationToken cancellationToken)
    {
        using ReadScope scope = Index.BeginRead();
        return _edits.Resolve(Index.Base, Index.Changes, Index.TotalWeight, record, cancellationToken);
    }

    private protected override StoredStructure Later(IndexFile file) => Index.Later(file);

    private protected override StoredStructure Build(string path, BuildOptions options, CancellationToken cancellationToken) =>
        PrefixIndex.Merge(path, [Index], new MergeOptions { SameEngine = true, Build = options }, cancellationToken);

    private void Edit(ReadOnlySpan<char> key, EditKind kind, long weight, ReadOnlySpan<byte> value)
    {
        using var text = new Utf8Text(key, stackalloc byte[Utf8Text.StackBytes]);
        Edit(text.Bytes, kind, weight, value);
    }

    private void Edit(ReadOnlySpan<byte> key, EditKind kind, long weight, ReadOnlySpan<byte> value)
    {
        PrefixIndex index = Index;
        bool lacksWeights = (kind & (EditKind.SetWeight | EditKind.Increment)) != 0 && !index.HasWeights;
        if (lacksWeights || (kind.HasFlag(EditKind.SetValue) && !index.HasValues))
        {
            throw new NotOfferedException(
                $"{index.File.Source} has no {(lacksWeights ? "weights" : "values")}; add the key without one, or build the index again with them.");
        }

        if (kind.HasFlag(EditKind.SetWeight) && weight < 0)
        {
            throw new ArgumentOutOfRangeException(nameof(weight), $"The key \"{KeyOrderException.Show(key)}\" has the weight {weight}; give it 0 or more.");
        }

        using Scratch<byte> folded = index.Folder is null ? default : index.Folder.Fold(Checked(key), stackalloc byte[KeyFolder.StackBytes]);
        if (!_edits.TryAdd(Checked(index.Folder is null ? key : folded.Written), kind, weight, value))
        {
            throw TooMany();
        }
    }

    private static ReadOnlySpan<byte> Checked(ReadOnlySpan<byte> key) => key.Length <= KeyLimit.MaxBytes
        ? key
        : throw new ArgumentException($"A key has {key.Length} bytes, and the limit is {KeyLimit.MaxBytes}; shorten it.", nameof(key));
}
