namespace HighPerfPrefix;

/// <summary>Which keys a merge keeps, and how it lays them out. The default is the union.</summary>
/// <example>
/// <code>
/// using PrefixIndex spring = PrefixIndex.Build(["march", "may"]), warm = PrefixIndex.Build(["june", "may"]);
/// using PrefixIndex both = PrefixIndex.Merge(path: null, [spring, warm], new MergeOptions { Intersect = true });
/// Console.WriteLine(string.Join(' ', both.Search("").ToStrings())); // may
/// </code>
/// </example>
public sealed record MergeOptions
{
    /// <summary>Whether to keep only the keys that all the indexes have.</summary>
    public bool Intersect { get; init; }

    /// <summary>Indexes whose keys are left out. Their weights and values do not matter.</summary>
    public IReadOnlyList<PrefixIndex> Minus { get; init => field = value ?? throw new ArgumentNullException(nameof(Minus)); } = [];

    /// <summary>
    /// Whether the result has the layout of the first index: its engine, key storage, compact setting, both ends and levels, which
    /// <see cref="Build"/> must then leave unset. Keys that lie outside that index, as a sidecar's do, are embedded.
    /// </summary>
    /// <remarks>
    /// An automaton, a paged index or one with both ends keeps its layout anyway, unless <see cref="Build"/> names an engine or a layout.
    /// </remarks>
    public bool SameEngine { get; init; }

    /// <summary>
    /// The engine, the store and what the build may use. The folding, and whether there are weights and values, come from the
    /// indexes. Two values for one key are an error, unless <see cref="BuildOptions.Values"/> keeps that of the first index or the last.
    /// </summary>
    public BuildOptions Build { get; init => field = value ?? throw new ArgumentNullException(nameof(Build)); } = new();
}
