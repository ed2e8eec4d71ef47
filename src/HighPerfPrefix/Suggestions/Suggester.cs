using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Grammar;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Queries;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Suggestions;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// The back of a search box. It holds entries, each a text with a weight and perhaps a value, and gives the best ones for what
/// has been typed so far. Case, accents, width and the kind of separator do not matter, and a few typos are forgiven.
/// </summary>
/// <remarks>
/// Results with fewer typos come first. Then come the whole text and a whole alias, if it was built with
/// <see cref="SuggesterOptions.ExactFirst"/>; a match at the start of the text; at the start of an alias; at a later word; in any order;
/// and with keywords. Then comes the heavier, and then the order of the texts. It is one file, and queries are safe from many threads.
/// </remarks>
/// <example>
/// <code>
/// using Suggester cities = Suggester.Build([("São Paulo", 12e6), ("Santiago", 6e6), ("McAllen", 1.4e5)]);
/// Console.WriteLine(string.Join(", ", cities.Suggest("sa"))); // São Paulo, Santiago
/// Console.WriteLine(cities.Suggest("mcal")[0].Text);          // McAllen
/// Console.WriteLine(cities.Suggest("snatia")[0].Typos);       // 1
/// </code>
/// </example>
public sealed class Suggester : StoredStructure
{
    private readonly TrieWalker _walker;
    private readonly CharacterMap _characters;
    private readonly TextStore _texts;
    private readonly Ranking _ranking;
    private readonly SuggesterRules _rules;
    private readonly EntryDetails? _details;
    private readonly TrieSketch? _sketch;
    private readonly PackedValues? _values;

    private Suggester(IndexFile file)
        : base(file)
    {
        _texts = new TextStore(new LayoutReader(file.Has(SectionType.SuggesterTexts) ? file[SectionType.SuggesterTexts] : throw file.WrongKind("a suggester")));
        _ranking = new Ranking(file);
        _rules = SuggesterRules.Read(file, _ranking);
        _characters = new CharacterMap(new LayoutReader(file[SectionType.SuggesterCharacters]).ReadArray(), _rules.IsFirstEdition);
        _details = _rules.ListsKeysOfEntries || _rules.Has(Abilities.Keywords) ? new EntryDetails(new LayoutReader(file[SectionType.SuggesterDetails])) : null;
        _sketch = _rules.IsFirstEdition ? null : new TrieSketch(new LayoutReader(file[SectionType.SuggesterSketch]));
        FilterFields = _rules.FilterFields.AsReadOnly();
        IndexFormatException.ThrowIf(_ranking.EntryCount != _texts.Count);
        _values = file.Has(SectionType.Values) ? new PackedValues(file, EntryCount) : null;
        (Engine engine, KeyStore? keys) = GrammarEngine.Read(file);
        _walker = new TrieWalker(this, engine, keys!, Progress: null, CancellationToken.None);
    }

    /// <summary>The number of entries.</summary>
    public long EntryCount => _texts.Count;

    /// <summary>Whether the entries have values.</summary>
    public bool HasValues => _values is not null;

    /// <summary>The fields that <see cref="SuggestOptions.Where"/> may name.</summary>
    public IReadOnlyList<string> FilterFields { get; }

    internal SuggesterRules Rules => _rules;

    /// <summary>Builds a suggester in memory from texts and weights. <see cref="SuggesterBuilder"/> adds values, and builds straight to a file.</summary>
    /// <exception cref="PlatformNotSupportedException">ICU is missing. Only a build needs it.</exception>
    public static Suggester Build(
        IEnumerable<(string Text, double Weight)> entries, SuggesterOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(entries);
        using var builder = new SuggesterBuilder(options, cancellationToken);
        foreach ((string text, double weight) in entries)
        {
            builder.Add(text ?? throw new ArgumentException("An entry's text is null.", nameof(entries)), weight);
        }

        return builder.Build();
    }

    /// <summary>Maps a file, in time that does not depend on its size.</summary>
    /// <exception cref="IndexFormatException">The file is not a suggester, or is truncated, damaged or too new.</exception>
    public static Suggester Open(string path, OpenOptions options = default) => Open(IndexFile.Open(path, options));

    /// <summary>Reads a suggester in place from a buffer, which stays pinned and must not change until the suggester is disposed.</summary>
    /// <exception cref="IndexFormatException">The content is not a suggester, or is truncated, damaged or too new.</exception>
    public static Suggester Open(ReadOnlyMemory<byte> content) => Open(IndexFile.Open(content));

    /// <summary>Fetches a suggester whole from a URL or a reader of your own, and verifies it.</summary>
    /// <exception cref="IndexFormatException">The file is not a suggester, or is truncated, damaged or too new.</exception>
    /// <exception cref="InvalidOperationException">It is larger than <see cref="RemoteFile.MaxDownloadBytes"/>.</exception>
    public static Suggester OpenRemote(RemoteFile file) => Open((file ?? throw new ArgumentNullException(nameof(file))).Open(options: default));

    /// <inheritdoc cref="OpenRemote"/>
    public static async Task<Suggester> OpenRemoteAsync(RemoteFile file, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(file);
        return Open(await file.OpenAsync(options: default, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Copies a suggester into memory from a stream, such as an embedded resource.</summary>
    /// <param name="stream">It need not seek. It is read from its position to the end of the suggester, and stays open.</param>
    /// <exception cref="IndexFormatException">The content is not a suggester, or is truncated, damaged or too new.</exception>
    public static Suggester Load(Stream stream) => Open(IndexFile.Load(stream));

    /// <summary>The best entries for what has been typed, best first. The empty text gives the heaviest of all.</summary>
    /// <exception cref="ArgumentException">The text holds a lone surrogate, or a filter names an unknown field.</exception>
    /// <example>
    /// <code>
    /// using Suggester cities = Suggester.Build([("Berlin", 3.7e6), ("Bergen", 2.9e5), ("Bern", 1.3e5)]);
    /// Console.WriteLine(string.Join(", ", cities.Suggest("ber"))); // Berlin, Bergen, Bern
    /// </code>
    /// </example>
    public IReadOnlyList<Suggestion> Suggest(ReadOnlySpan<char> text, SuggestOptions options = default) => Suggest(text, options, CancellationToken.None);

    /// <inheritdoc cref="Suggest(ReadOnlySpan{char}, SuggestOptions)"/>
    public IReadOnlyList<Suggestion> Suggest(ReadOnlySpan<char> text, SuggestOptions options, CancellationToken cancellationToken)
    {
        Utf8Text.RequireWholeCharacters(text);
        using ReadScope scope = BeginRead();
        var finder = new KeyFinder(_walker with { CancellationToken = cancellationToken }, _sketch);
        EntryFilter? filter = options.Where is { Count: > 0 } filters ? new(filters, _rules, finder, _ranking) : null;
        var query = new Query(Fold(text), text.IsWhiteSpace(), options.Typos, _rules);
        long wanted = options.Limit == 0 ? 0 : Math.Min((long)options.Offset + options.Limit, EntryCount);
        List<Candidate> found = new SuggestionSearch(_ranking, _details, filter, wanted, cancellationToken).Run(Tiers.Of(query, _rules, finder, _ranking));

        var suggestions = new Suggestion[Math.Max(found.Count - options.Offset, 0)];
        for (int i = 0; i < suggestions.Length; i++)
        {
            Checkpoint.PassAt(i, cancellationToken);
            suggestions[i] = Describe(found[options.Offset + i], query);
        }

        return suggestions;
    }

    internal static Suggester Open(IndexFile file) => file.ReadAs(static file => new Suggester(file));

    private FoldedCharacter[] Fold(ReadOnlySpan<char> text)
    {
        var folded = new Scratch<FoldedCharacter>(stackalloc FoldedCharacter[FoldedText.StackCharacters]);
        FoldedText.AppendQuery(_characters, text, ref folded);
        FoldedCharacter[] matched = folded.Written[..Math.Min(folded.Length, FoldedText.MaxMatched)].ToArray();
        folded.Dispose();
        return matched;
    }

    private Suggestion Describe(Candidate found, Query query)
    {
        string text = _texts[found.Entry];
        string? alias = found.Match.Name == 0 ? null : _details!.AliasOf(found.Standing, found.Match.Name - 1);
        byte[] value = _values is null ? [] : _values[found.Entry].ToArray();
        return new Suggestion(
            text, _ranking.WeightOf(found.Standing), value, found.Tier.Typos, alias, Highlighter.Find(_characters, alias ?? text, query.Characters, found));
    }
}
