using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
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
    private readonly EntryChanges _entries;

    private Suggester(IndexFile file, Suggester? earlier)
        : base(file)
    {
        _entries = earlier is not null && file.Commits?.Extends(earlier.OpenFile.Commits) == true
            ? earlier._entries.Then(file.Commits.CommitsAfter(earlier.OpenFile.Commits))
            : EntryChanges.None(earlier?._entries.Origin ?? new Catalogue(file)).Then(file.Commits?.CommitsAfter(null) ?? []);
        FilterFields = Rules.FilterFields.AsReadOnly();
    }

    /// <summary>The number of entries.</summary>
    public long EntryCount => _entries.EntryCount;

    /// <summary>Whether the entries have values.</summary>
    public bool HasValues => _entries.Origin.HasValues;

    /// <summary>The fields that <see cref="SuggestOptions.Where"/> may name.</summary>
    public IReadOnlyList<string> FilterFields { get; }

    internal SuggesterRules Rules => _entries.Origin.Rules;

    internal EntryChanges Entries => _entries;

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

    /// <summary>Maps a file, in time that does not depend on its size, and reads any changes that it has.</summary>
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

    /// <summary>
    /// Opens the newest commit of this suggester's file, or the file that has replaced it. This suggester stays as it is, and each of the two
    /// is disposed on its own. It never waits for a writer, and reads only the commits that are new. A remote file is fetched afresh.
    /// </summary>
    /// <exception cref="InvalidOperationException">The suggester came from a buffer or a stream.</exception>
    public Suggester OpenLatest()
    {
        using ReadScope scope = BeginRead();
        return Later(OpenFile.OpenLatest());
    }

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
        long wanted = options.Limit == 0 ? 0 : Math.Min((long)options.Offset + options.Limit, EntryCount);
        if (_entries.LoggedCount > 0)
        {
            List<MergedSearch.Found> best = MergedSearch.Run(_entries.Search(this, text, options, cancellationToken), wanted);
            Suggestion[] suggestions = Page(best, static found => found.Search.Describe(found.Candidate), options.Offset, cancellationToken);
            GC.KeepAlive(_entries);
            return suggestions;
        }

        var search = new SuggestionSearch(this, _entries.Origin, text, options, cancellationToken);
        for (bool hasTier = true; hasTier && search.Found.Count < wanted;)
        {
            hasTier = search.TakeNextTier(wanted);
        }

        return Page(search.Found, search.Describe, options.Offset, cancellationToken);
    }

    internal static Suggester Open(IndexFile file) => file.ReadAs(static file => new Suggester(file, earlier: null));

    /// <summary>The suggester of a later state of its file, which it takes over.</summary>
    internal Suggester Later(IndexFile file) => file.ReadAs(file => new Suggester(file, file.SharesMemoryWith(OpenFile) ? this : null));

    private static Suggestion[] Page<TFound>(List<TFound> found, Func<TFound, Suggestion> describe, int offset, CancellationToken cancellationToken)
    {
        var suggestions = new Suggestion[Math.Max(found.Count - offset, 0)];
        for (int i = 0; i < suggestions.Length; i++)
        {
            Checkpoint.PassAt(i, cancellationToken);
            suggestions[i] = describe(found[offset + i]);
        }

        return suggestions;
    }
}
