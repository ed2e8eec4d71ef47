using HighPerfPrefix.Files;

namespace HighPerfPrefix;

/// <summary>How to edit a file: how long to wait for another writer, and what its checkpoints may use.</summary>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march"]))
/// {
///     built.Save("deferred.hpx");
/// }
///
/// using PrefixIndexEditor editor = PrefixIndexEditor.Open("deferred.hpx", new EditOptions { DeferCheckpoint = true });
/// editor.Add("may");
/// editor.Commit();
/// Console.WriteLine(editor.ChangeCount); // 1
/// </code>
/// </example>
public sealed record EditOptions
{
    /// <summary>How long to wait for another writer to finish. The default is 10 seconds, and it may be zero or infinite.</summary>
    public TimeSpan Timeout
    {
        get;
        init => field = value >= TimeSpan.Zero || value == System.Threading.Timeout.InfiniteTimeSpan
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Timeout), $"The wait for another writer cannot be {value}; allow zero or more.");
    } = FileLock.DefaultTimeout;

    /// <summary>
    /// Whether commits leave checkpoints to you, so that none takes as long as a build. Each reader's memory and time to open then grow with
    /// the changes. A commit that would take them past 1 GiB still runs one.
    /// </summary>
    public bool DeferCheckpoint { get; init; }

    /// <summary>
    /// The most memory for the decoded pages of a <see cref="IndexEngine.Paged"/> index, which snapshots share. A commit looks up each of its
    /// keys, so the default is larger than a reader's: 256 MiB.
    /// </summary>
    public long? CacheBytes { get; init; }

    /// <inheritdoc cref="BuildOptions.MaxThreads"/>
    public int? MaxThreads { get; init; }

    /// <inheritdoc cref="BuildOptions.MemoryLimit"/>
    public long? MemoryLimit { get; init; }

    /// <inheritdoc cref="BuildOptions.TemporaryDirectory"/>
    public string? TemporaryDirectory { get; init; }

    /// <summary>Told how far a checkpoint has come, from any thread but one at a time.</summary>
    public IProgress<BuildProgress>? Progress { get; init; }

    internal OpenOptions ForOpening => new() { CacheBytes = CacheBytes ?? 256 << 20 };

    internal BuildOptions ForCheckpoint =>
        new() { MaxThreads = MaxThreads, MemoryLimit = MemoryLimit, TemporaryDirectory = TemporaryDirectory, Progress = Progress };
}
