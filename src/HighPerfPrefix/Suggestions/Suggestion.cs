namespace HighPerfPrefix;

/// <summary>An entry that a <see cref="Suggester"/> found. It is a copy, and outlasts the suggester.</summary>
/// <example>
/// <code>
/// using Suggester cities = Suggester.Build([("São Paulo", 12e6)]);
/// Suggestion best = cities.Suggest("sao")[0];
/// Console.WriteLine(best.Text.Substring(best.MatchStart, best.MatchLength)); // São
/// </code>
/// </example>
public sealed class Suggestion
{
    internal Suggestion(string text, double weight, byte[] value, int typos, string? alias, Range[] matches)
    {
        (Text, Weight, Value, Typos, Alias, Matches) = (text, weight, value, typos, alias, matches);
        (MatchStart, MatchLength) = alias is null && matches is [Range first, ..] ? first.GetOffsetAndLength(text.Length) : (0, 0);
    }

    /// <summary>The text, exactly as it was written.</summary>
    public string Text { get; }

    /// <summary>The entry's weight.</summary>
    public double Weight { get; }

    /// <summary>The entry's value, which is empty if the suggester has none.</summary>
    public ReadOnlyMemory<byte> Value { get; }

    /// <summary>The typos between the query and the part that matched.</summary>
    public int Typos { get; }

    /// <summary>The other name that matched, as it was written, or null if the text itself did.</summary>
    public string? Alias { get; }

    /// <summary>Every part that matched, in order, for highlighting. They lie in <see cref="Alias"/> if there is one, and else in <see cref="Text"/>.</summary>
    public IReadOnlyList<Range> Matches { get; }

    /// <summary>Where in <see cref="Text"/> the first part that matched starts. That part is empty if only an alias or keywords matched.</summary>
    public int MatchStart { get; }

    /// <summary>The length of that part. It takes in the whole of a character that matched in part, and the marks on it.</summary>
    public int MatchLength { get; }

    /// <summary>Returns <see cref="Text"/>.</summary>
    public override string ToString() => Text;
}

/// <summary>Which suggestions to give. The default is the first ten, with typos by the length of the query.</summary>
/// <example>
/// <code>
/// using Suggester cities = Suggester.Build([("Berlin", 3.7e6), ("Bergen", 2.9e5), ("Bern", 1.3e5)]);
/// Console.WriteLine(string.Join(", ", cities.Suggest("ber", new SuggestOptions { Offset = 1, Limit = 1 }))); // Bergen
/// Console.WriteLine(cities.Suggest("brelin", new SuggestOptions { Typos = 0 }).Count);                       // 0
/// </code>
/// </example>
public readonly record struct SuggestOptions
{
    /// <summary>The most that <see cref="Typos"/> can be.</summary>
    public const int MaxTypos = 2;

    private const int DefaultLimit = 10;

    // So the default value holds the default limit, and equals one that spells it out.
    private readonly int _limitAboveDefault;

    /// <summary>The most suggestions to give, 10 by default.</summary>
    public int Limit
    {
        get => DefaultLimit + _limitAboveDefault;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Limit));
            _limitAboveDefault = value - DefaultLimit;
        }
    }

    /// <summary>How many better ones to pass over.</summary>
    public int Offset
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Offset));
            field = value;
        }
    }

    /// <summary>Filters that the entries must pass. The result is the unfiltered one with the others left out.</summary>
    public IReadOnlyList<SuggestFilter>? Where { get; init; }

    /// <summary>
    /// The most typos, from 0 to 2. Null allows none below four characters, one from four, and two from eight. In any order, that goes
    /// for each word too. With <see cref="SuggesterOptions.ExactFirst"/>, it allows none among ideographs.
    /// </summary>
    public int? Typos
    {
        get;
        init => field = value is < 0 or > MaxTypos
            ? throw new ArgumentOutOfRangeException(nameof(Typos), $"A suggestion cannot have {value} typos; allow 0 to {MaxTypos}, or leave it automatic.")
            : value;
    }
}
