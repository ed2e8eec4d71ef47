using HighPerfPrefix.Files;

namespace HighPerfPrefix;

/// <summary>How to build a <see cref="Suggester"/>.</summary>
/// <example>
/// <code>
/// using Suggester cities = Suggester.Build([("New York", 8e6), ("York", 2e5)], new SuggesterOptions { LaterWords = true });
/// Console.WriteLine(string.Join(", ", cities.Suggest("york"))); // York, New York
/// </code>
/// </example>
public sealed record SuggesterOptions
{
    /// <summary>Whether a query also matches at each later word of an entry, so that <c>york</c> finds <c>New York</c>.</summary>
    /// <remarks>Each word stores the text from there on, up to 259 characters. That suits names and titles, and not whole documents.</remarks>
    public bool LaterWords { get; init; }

    /// <summary>Whether an entry that is typed in full comes before heavier ones that only start so. It suits a catalogue, and not a log of queries.</summary>
    public bool ExactFirst { get; init; }

    /// <summary>
    /// Whether an entry also matches if each typed word starts a different word of it, so that <c>http python</c> finds <c>python3-httpx</c>.
    /// It implies <see cref="ExactFirst"/>.
    /// </summary>
    public bool AnyOrder { get; init; }

    /// <summary>The names of up to 64 fields that suggestions can be filtered by. Each <see cref="SuggesterEntry"/> gives its values.</summary>
    public IReadOnlyList<string> FilterFields { get; init => field = value ?? throw new ArgumentNullException(nameof(FilterFields)); } = [];

    /// <summary>Whether entries with exactly the same text become one, with the sum of their weights, as suits a log of queries.</summary>
    public bool SumDuplicates { get; init; }

    /// <summary>Whether entries have values. The modes differ only in which one is kept when duplicates are summed.</summary>
    public ValueMode Values { get; init; }

    /// <inheritdoc cref="BuildOptions.MaxThreads"/>
    public int? MaxThreads { get; init; }

    /// <summary>The most bytes of memory for sorting. A build takes about 60 bytes more for each entry, 8 for each word, and its compressed text.</summary>
    public long? MemoryLimit { get; init; }

    /// <inheritdoc cref="BuildOptions.TemporaryDirectory"/>
    public string? TemporaryDirectory { get; init; }

    /// <summary>Told how far <see cref="SuggesterBuilder.Build"/> has come, from any thread but one at a time.</summary>
    public IProgress<BuildProgress>? Progress { get; init; }

    internal FileLock? Editor { get; init; }

    internal BuildOptions ForIndex => new()
    {
        Editor = Editor,
        Values = Values,
        MaxThreads = MaxThreads,
        MemoryLimit = MemoryLimit,
        TemporaryDirectory = TemporaryDirectory,
        Progress = Progress,
    };
}
