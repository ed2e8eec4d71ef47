using System.Runtime.ExceptionServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Building;

/// <summary>What every stage of a build shares: its threads, its progress and its cancellation.</summary>
internal sealed class BuildContext(int maxThreads, IProgress<BuildProgress>? progress, CancellationToken cancellationToken)
{
    /// <summary>The keys that a loop handles between two reports. A power of two.</summary>
    public const int KeysPerReport = 1 << 16;

    private readonly object _reportLock = new();
    private BuildProgress _current;

    public int MaxThreads => maxThreads;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>Where lists that grow with the keys are spooled, or null to keep them in memory.</summary>
    public string? ScratchFolder { get; init; }

    /// <summary>The lock of the editor whose checkpoint this build is, if it is one.</summary>
    public FileLock? Editor { get; init; }

    /// <summary>The context of a part that a caller builds on its own, which reports no progress.</summary>
    public static BuildContext Silent(int? maxThreads, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(maxThreads ?? 1, 1, nameof(maxThreads));
        return new BuildContext(maxThreads ?? Environment.ProcessorCount, progress: null, cancellationToken);
    }

    /// <summary>Starts the result, in memory if the path is null.</summary>
    public IndexFileWriter StartFile(string? path) => new(path, Editor, cancellationToken);

    public void Report(BuildPhase phase, long completed, long total)
    {
        cancellationToken.ThrowIfCancellationRequested();
        _current = new BuildProgress(phase, completed, total);
        progress?.Report(_current);
    }

    /// <summary>Adds to the last report, from any thread.</summary>
    public void Advance(long keys)
    {
        lock (_reportLock)
        {
            Report(_current.Phase, _current.Completed + keys, _current.Total);
        }
    }

    /// <summary>Runs the body on consecutive ranges that cover 0 to <paramref name="count"/>, in parallel.</summary>
    public void ForRanges(long count, long rangeSize, Action<long, long> body)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = maxThreads, CancellationToken = cancellationToken };
        try
        {
            Parallel.For(0, (count + rangeSize - 1) / rangeSize, options, i => body(i * rangeSize, Math.Min(count, (i + 1) * rangeSize)));
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}
