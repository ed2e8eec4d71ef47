using System.Text;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Suggestions;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// Adds, removes and reweighs the entries of a suggester's file. An entry's <em>name</em> is its text and its value together, exactly as
/// they were written. Within a commit the later change of an entry wins, and it is no error to remove one that is not there.
/// </summary>
/// <remarks>
/// Suggestions are those of a fresh build in which the changed entries came last. A method that takes a name throws
/// <see cref="ArgumentException"/> if it fits several entries, and the editor goes on without that change. Committing needs ICU, as a build does.
/// </remarks>
/// <example>
/// <code>
/// using (Suggester built = Suggester.Build([("Bern", 2), ("Berlin", 3)]))
/// {
///     built.Save("clicks.hpx");
/// }
///
/// using SuggesterEditor editor = SuggesterEditor.Open("clicks.hpx");
/// editor.Increment("Bern", 5);
/// editor.Commit();
/// using Suggester cities = editor.Snapshot();
/// Console.WriteLine(string.Join(", ", cities.Suggest("ber"))); // Bern, Berlin
/// </code>
/// </example>
public sealed class SuggesterEditor : FileEditor
{
    /// <summary>A reader builds so many entries in a fraction of a second.</summary>
    private const long MostChanges = 1 << 15;

    // By name, with the value in Latin-1. An entry that is to go is null.
    private Dictionary<(string Text, string Value), WholeEntry?> _edits = [];

    private SuggesterEditor(string path, EditOptions? options, CancellationToken cancellationToken)
        : base(path, options, Suggester.Open, cancellationToken)
    {
    }

    private protected override (long Changes, long InBase, long MostChanges) Sizes => (Entries.LoggedCount, Entries.Origin.Count, MostChanges);

    private protected override bool IsOutdated => Entries.Origin.Rules.IsFirstEdition;

    private EntryChanges Entries => ((Suggester)Current).Entries;

    /// <summary>Becomes the writer of a suggester. The file is not touched until the first commit.</summary>
    /// <exception cref="FileBusyException">Another writer did not finish within <see cref="EditOptions.Timeout"/>.</exception>
    /// <exception cref="IndexFormatException">The file is not a suggester, or is truncated, damaged or too new.</exception>
    public static SuggesterEditor Open(string path, EditOptions? options = null, CancellationToken cancellationToken = default) =>
        new(path, options, cancellationToken);

    /// <summary>Adds an entry, or sets the weight of the one with that name, which keeps its aliases, keywords and filters.</summary>
    /// <param name="text">What a suggestion shows.</param>
    /// <param name="weight">Any finite number. With none, a new entry weighs 1 and an old one stays as it is.</param>
    /// <param name="value">Any bytes, if the suggester has values.</param>
    public void Add(ReadOnlySpan<char> text, double? weight = null, ReadOnlySpan<byte> value = default) =>
        Edit(text, value, (old, fresh) => (old ?? fresh) with { Weight = weight ?? old?.Weight ?? 1 });

    /// <summary>Adds an entry, or replaces the whole of the one with its name.</summary>
    /// <exception cref="InvalidOperationException">It has aliases or keywords, and the suggester was built without the order that they imply.</exception>
    public void Add(SuggesterEntry entry) => Add(entry ?? throw new ArgumentNullException(nameof(entry)), _ => entry.Weight);

    /// <summary>Adds any finite amount to the weight of the entry with this name, which is 0 if the entry is new.</summary>
    public void Increment(ReadOnlySpan<char> text, double amount = 1, ReadOnlySpan<byte> value = default) =>
        Edit(text, value, (old, fresh) => (old ?? fresh) with { Weight = (old?.Weight ?? 0) + amount });

    /// <summary>Removes the entry with this name.</summary>
    public void Remove(ReadOnlySpan<char> text, ReadOnlySpan<byte> value = default) => Edit(text, value, static (_, _) => null);

    /// <summary>The last commit as an ordinary suggester, which never changes and outlasts the editor. It reads nothing, and is yours to dispose.</summary>
    public Suggester Snapshot() => (Suggester)Share();

    /// <inheritdoc/>
    public override void Rollback() => _edits = [];

    /// <summary>Replaces a whole entry, with a weight that may follow from the one that it has, and with those of its extras that it keeps.</summary>
    internal void Add(SuggesterEntry entry, Func<double?, double> weigh, Func<Extra, bool>? keeps = null)
    {
        string text = entry.Text ?? throw new ArgumentException("An entry's text is null.", nameof(entry));
        SuggesterRules rules = Entries.Origin.Rules;
        List<Extra> extras = Extra.Of(entry, rules.FilterFields, fault => Refusal(text, fault));
        Abilities needed = Extra.AbilitiesFor(extras);
        string? missing = needed.HasFlag(Abilities.Keywords) && !rules.Has(Abilities.AnyOrder) ? "keywords; build it again for any order"
            : needed.HasFlag(Abilities.Aliases) && !rules.Has(Abilities.ExactFirst) ? "aliases; build it again with exact names first"
            : null;
        if (missing is not null)
        {
            throw new NotOfferedException($"{Current.OpenFile.Source} has an order that does not allow for {missing}.");
        }

        Edit(text, entry.Value.Span, (old, fresh) => fresh with
        {
            Weight = weigh(old?.Weight),
            Extras = old is null || keeps is null ? extras : [.. old.Extras.Where(keeps), .. extras],
        });
    }

    private protected override CommitSummary Resolve(List<byte> record, CancellationToken cancellationToken)
    {
        using ReadScope scope = Current.BeginRead();
        CommitSummary summary = default;
        foreach (((string text, string value), WholeEntry? after) in _edits)
        {
            HighPerfPrefix.Checkpoint.Pass(cancellationToken);
            NumberedEntry? before = Find(text, Encoding.Latin1.GetBytes(value));
            bool differs = before?.Entry is WholeEntry old && after is not null && (old.Weight != after.Weight || !HaveSameKeys(old.Extras, after.Extras));
            if (CommitSummary.Count(ref summary, before is not null, after is not null, differs))
            {
                Entries.Write(record, before?.Number, after);
            }
        }

        return summary;
    }

    private protected override StoredStructure Later(IndexFile file) => ((Suggester)Current).Later(file);

    private protected override StoredStructure Build(string path, BuildOptions options, CancellationToken cancellationToken)
    {
        using ReadScope scope = Current.BeginRead();
        Current.VerifyContent(cancellationToken);
        SuggesterRules rules = Entries.Origin.Rules;
        var same = new SuggesterOptions
        {
            LaterWords = rules.Has(Abilities.LaterWords),
            ExactFirst = rules.Has(Abilities.ExactFirst),
            AnyOrder = rules.Has(Abilities.AnyOrder),
            FilterFields = rules.FilterFields,
            Values = Entries.Origin.HasValues ? ValueMode.Last : ValueMode.None,
            MaxThreads = options.MaxThreads,
            MemoryLimit = options.MemoryLimit,
            TemporaryDirectory = options.TemporaryDirectory,
            Progress = options.Progress,
            Editor = options.Editor,
        };
        using var builder = new SuggesterBuilder(path, same, cancellationToken);
        foreach (WholeEntry entry in Entries.All())
        {
            HighPerfPrefix.Checkpoint.Pass(cancellationToken);
            builder.Add(entry);
        }

        return builder.Build();
    }

    private static ArgumentException Refusal(string text, string fault) =>
        new($"The entry \"{KeyOrderException.Show(Encoding.UTF8.GetBytes(text))}\" {fault}.");

    /// <summary>A file keeps keywords only folded, so those are compared by the keys that they make.</summary>
    private bool HaveSameKeys(List<Extra> one, List<Extra> other) =>
        one.SequenceEqual(other) || (WrittenOf(one).SequenceEqual(WrittenOf(other)) && KeywordsOf(one).SequenceEqual(KeywordsOf(other)));

    private static bool IsWritten(Extra extra) => extra.Kind != KeyKind.Keyword;

    /// <summary>The order of aliases counts, and that of filters does not.</summary>
    private static IEnumerable<Extra> WrittenOf(List<Extra> extras) =>
        extras.Where(IsWritten).OrderBy(extra => extra.Kind == KeyKind.Filter ? $"{extra.Field} {extra.Text}" : "", StringComparer.Ordinal);

    private List<byte> KeywordsOf(List<Extra> extras)
    {
        List<byte> keys = [];
        new KeyMaker(CharacterMapBuilder.Whole, Entries.Origin.Rules).Make("", extras.FindAll(extra => !IsWritten(extra)), (key, _) => keys.AddRange(key));
        return keys;
    }

    private NumberedEntry? Find(string text, byte[] value) => Entries.Named(text, value) switch
    {
        [] => null,
        [NumberedEntry only] => only,
        var several => throw Refusal(
            text, $"is one of {several.Count} with the same text and value, so a change cannot name it; build the suggester again with an id as each value"),
    };

    /// <summary>The change gets the entry as it is so far, if there is one, and a bare one of that name.</summary>
    private void Edit(ReadOnlySpan<char> text, ReadOnlySpan<byte> value, Func<WholeEntry?, WholeEntry, WholeEntry?> change)
    {
        using ReadScope scope = Current.BeginRead();
        var fresh = new WholeEntry(Utf8Text.ToArray(text), Weight: 0, value.ToArray(), Extras: []);
        (string Text, string Value) name = (text.ToString(), Encoding.Latin1.GetString(value));
        WholeEntry? changed = change(_edits.TryGetValue(name, out WholeEntry? pending) ? pending : Find(name.Text, fresh.Value)?.Entry, fresh);
        _edits[name] = WholeEntry.FaultOf(fresh.Text, changed?.Weight ?? 0, value, Entries.Origin.HasValues) is string fault
            ? throw Refusal(name.Text, fault)
            : changed;
    }
}
