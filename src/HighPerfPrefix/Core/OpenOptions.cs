namespace HighPerfPrefix;

/// <summary>How to open a file. The default maps it, in time that does not depend on its size.</summary>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march", "may"]))
/// {
///     built.Save("copied.hpx");
/// }
///
/// using PrefixIndex index = PrefixIndex.Open("copied.hpx", new OpenOptions { InMemory = true });
/// File.WriteAllText("copied.hpx", "");
/// Console.WriteLine(index.Count("ma")); // 2
/// </code>
/// </example>
public readonly record struct OpenOptions
{
    /// <summary>
    /// Reads the whole file into private memory, with any shards or local text file. That takes time and memory in
    /// proportion to their size. Nothing that happens to the files afterwards reaches a query, whereas truncating a mapped
    /// file can end the process.
    /// </summary>
    public bool InMemory { get; init; }

    /// <summary>
    /// The most memory for the decoded pages of a <see cref="IndexEngine.Paged"/> index with all its shards, or of a table's columns. The
    /// default is 64 MiB. On top come the last page that was read, dropped pages until they are collected, and for each file the root of
    /// its directory and up to 16 MiB of read-ahead.
    /// </summary>
    public long? CacheBytes
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value ?? 0, nameof(CacheBytes));
            field = value;
        }
    }
}
