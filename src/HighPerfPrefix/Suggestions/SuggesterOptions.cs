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

    /// <summary>Whether entries with exactly the same text become one, with the sum of their weights, as suits a log of queries.</summary>
    public bool SumDuplicates { get; init; }

    /// <summary>Whether entries have values. The modes differ only in which one is kept when duplicates are summed.</summary>
    public ValueMode Values { get; init; }

    /// <inheritdoc cref="BuildOptions.MaxThreads"/>
    public int? MaxThreads { get; init; }

    /// <summary>The most bytes of memory for sorting. A build takes about 60 bytes more for each entry, and its compressed text.</summary>
    public long? MemoryLimit { get; init; }

    /// <inheritdoc cref="BuildOptions.TemporaryDirectory"/>
    public string? TemporaryDirectory { get; init; }

    /// <summary>Told how far <see cref="SuggesterBuilder.Build"/> has come, from any thread but one at a time.</summary>
    public IProgress<BuildProgress>? Progress { get; init; }

    internal BuildOptions ForIndex => new()
    {
        Values = Values,
        MaxThreads = MaxThreads,
        MemoryLimit = MemoryLimit,
        TemporaryDirectory = TemporaryDirectory,
        Progress = Progress,
    };
}
