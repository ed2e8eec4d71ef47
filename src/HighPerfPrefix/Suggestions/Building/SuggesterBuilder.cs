using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Suggestions;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>Builds a <see cref="Suggester"/> from entries that you add one at a time, in any order. It serves one thread and one build.</summary>
/// <example>
/// <code>
/// using var builder = new SuggesterBuilder(new SuggesterOptions { LaterWords = true, Values = ValueMode.Unique });
/// builder.Add("London", 8_900_000, "GB"u8);
/// builder.Add("London", 420_000, "CA"u8);
/// builder.Add("East London", 480_000, "ZA"u8);
/// using Suggester cities = builder.Build();
/// Console.WriteLine(string.Join(", ", cities.Suggest("lon"))); // London, London, East London
/// </code>
/// </example>
public sealed class SuggesterBuilder : IDisposable
{
    /// <summary>The most bytes in an entry's text, as UTF-8.</summary>
    public const int MaxTextLength = TextStore.MaxTextBytes;

    private readonly SuggesterOptions _options;
    private readonly BuildContext _context;
    private readonly CharacterMap _characters = CharacterMapBuilder.Whole;
    private readonly IndexFileWriter _file;
    private readonly EntryList _entries;
    private readonly string[] _fields;
    private Abilities _abilities;
    private bool _disposed;

    /// <summary>Starts a suggester in memory.</summary>
    /// <exception cref="PlatformNotSupportedException">ICU is missing. Only a build needs it.</exception>
    public SuggesterBuilder(SuggesterOptions? options = null, CancellationToken cancellationToken = default)
        : this(options ?? new SuggesterOptions(), path: null, cancellationToken)
    {
    }

    /// <summary>Starts a file. Any older file at <paramref name="path"/> stays whole until <see cref="Build"/> succeeds.</summary>
    /// <exception cref="PlatformNotSupportedException">ICU is missing. Only a build needs it.</exception>
    public SuggesterBuilder(string path, SuggesterOptions? options = null, CancellationToken cancellationToken = default)
        : this(options ?? new SuggesterOptions(), PrefixIndexBuilder.RequirePath(path), cancellationToken)
    {
    }

    private SuggesterBuilder(SuggesterOptions options, string? path, CancellationToken cancellationToken)
    {
        (_options, _fields) = (options, [.. options.FilterFields]);
        if (_fields.Length > SuggesterRules.MaxFilterFields || _fields.Any(string.IsNullOrEmpty) || _fields.Distinct().Count() < _fields.Length)
        {
            throw new ArgumentException($"A suggester takes up to {SuggesterRules.MaxFilterFields} filter fields, each with a name of its own; correct them.");
        }

        Array.ForEach(_fields, name => Utf8Text.RequireWholeCharacters(name));
        _context = options.ForIndex.Start(path, cancellationToken);
        _file = _context.StartFile(path);
        _entries = new EntryList(options, _context);
    }

    /// <summary>Adds an entry, which is copied. After an <see cref="ArgumentException"/> the build goes on without it.</summary>
    /// <param name="text">What a suggestion shows. Several entries may have the same.</param>
    /// <param name="weight">Any finite number. The heavier comes first.</param>
    /// <param name="value">Any bytes, if <see cref="SuggesterOptions.Values"/> is set.</param>
    public void Add(ReadOnlySpan<char> text, double weight = 1, ReadOnlySpan<byte> value = default)
    {
        using var encoded = new Utf8Text(text, stackalloc byte[Utf8Text.StackBytes]);
        Add(encoded.Bytes, weight, value);
    }

    /// <inheritdoc cref="Add(ReadOnlySpan{char}, double, ReadOnlySpan{byte})"/>
    public void Add(ReadOnlySpan<byte> text, double weight = 1, ReadOnlySpan<byte> value = default) => Add(text, weight, value, extras: []);

    /// <summary>Adds an entry with aliases, keywords or values to filter by. After an <see cref="ArgumentException"/> the build goes on without it.</summary>
    public void Add(SuggesterEntry entry)
    {
        ArgumentNullException.ThrowIfNull(entry);
        List<Extra> extras = Extra.Of(entry, _fields, Refusal);
        Add(new WholeEntry(Utf8Text.ToArray(entry.Text ?? throw Refusal("has a null text")), entry.Weight, entry.Value.ToArray(), extras));
    }

    /// <summary>Finishes the suggester, publishes its file if it has one, and returns it open. This disposes the builder.</summary>
    /// <exception cref="ValueConflictException">Duplicates that are summed have two values under <see cref="ValueMode.Unique"/>.</exception>
    /// <exception cref="ArgumentException">The sum of such duplicates is not finite.</exception>
    public Suggester Build()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        try
        {
            _entries.SortByStanding();
            using var writer = new SuggesterWriter(_entries, _characters, SettleRules(), _context);
            return Suggester.Open(writer.Write(_file));
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Abandons an unfinished build and removes its temporary files.</summary>
    public void Dispose()
    {
        _disposed = true;
        _entries.Dispose();
        _file.Dispose();
    }

    internal void Add(WholeEntry entry)
    {
        Add(entry.Text, entry.Weight, entry.Value, Extra.Encode(entry.Extras));
        _abilities |= Extra.AbilitiesFor(entry.Extras);
    }

    private void Add(ReadOnlySpan<byte> text, double weight, ReadOnlySpan<byte> value, ReadOnlySpan<byte> extras)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        _context.CancellationToken.ThrowIfCancellationRequested();
        string? fault = WholeEntry.FaultOf(text, weight, value, takesValues: _options.Values != ValueMode.None)
            ?? (_entries.Count == Array.MaxLength ? "is one more than a suggester can hold; split the entries among several" : null);
        if (fault is not null)
        {
            throw Refusal(fault);
        }

        try
        {
            _entries.Add(text, weight, value, extras);
        }
        catch
        {
            // A write that failed halfway must not be built upon.
            Dispose();
            throw;
        }
    }

    private ArgumentException Refusal(string fault) => new($"The entry at position {_entries.Count} {fault}.");

    private SuggesterRules SettleRules()
    {
        Abilities abilities = _abilities | (_options.LaterWords ? Abilities.LaterWords : 0);
        abilities |= _options.AnyOrder || abilities.HasFlag(Abilities.Keywords) ? Abilities.AnyOrder : 0;
        abilities |= _options.ExactFirst || (abilities & (Abilities.AnyOrder | Abilities.Aliases)) != 0 ? Abilities.ExactFirst : 0;
        return new SuggesterRules(abilities, _fields);
    }
}
