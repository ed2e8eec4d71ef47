using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>
/// The right to write at a path, across processes. An editor has it alone. Builds share it, since each replaces the file whole and the
/// last one wins. Readers take no lock. It is on the file itself, so it moves to the file that an editor puts in that one's place.
/// </summary>
internal sealed class FileLock : IDisposable
{
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    private const int LongestPauseMilliseconds = 20;

    private readonly int _process = SystemLocks.ProcessId;

    private FileLock(string path, SafeFileHandle handle) => (Path, Handle) = (path, handle);

    public string Path { get; }

    public SafeFileHandle Handle { get; private set; }

    /// <summary>A forked child shares its parent's lock, and must neither use it nor end it.</summary>
    public bool IsInherited => _process != SystemLocks.ProcessId;

    public bool IsAtPath => FilePaths.LeadsTo(Path, Handle);

    /// <exception cref="FileBusyException">Another writer has it.</exception>
    public static FileLock ForEditing(string path, TimeSpan timeout, CancellationToken cancellationToken) =>
        Take(path, isExclusive: true, timeout, cancellationToken)
        ?? throw new FileBusyException($"{path} is being edited or built by another writer; try again later, or allow a longer wait.");

    /// <summary>It is null if there is no file, or none that this process could lock.</summary>
    /// <exception cref="FileBusyException">An editor has it.</exception>
    public static FileLock? ForReplacing(string path, CancellationToken cancellationToken) => ForReplacing(path, DefaultTimeout, cancellationToken);

    /// <inheritdoc cref="ForReplacing(string, CancellationToken)"/>
    public static FileLock? ForReplacing(string path, TimeSpan timeout, CancellationToken cancellationToken)
    {
        try
        {
            return !File.Exists(path) ? null : Take(path, isExclusive: false, timeout, cancellationToken)
                ?? throw new FileBusyException($"{path} is being edited, and replacing it would lose those changes; close its editor, or name another file.");
        }
        catch (Exception error) when (error is UnauthorizedAccessException or (IOException and not FileBusyException))
        {
            return null;
        }
    }

    /// <exception cref="IndexFormatException">Something that takes no lock, such as <c>mv</c>, has put another file there or none.</exception>
    public void RequireAtPath()
    {
        if (!IsAtPath)
        {
            throw new IndexFormatException(FormatProblem.Replaced, $"{Path} was replaced, moved or deleted while it was being edited; open it again.");
        }
    }

    /// <summary>Locks the next file before it gets the path, so that no other writer can slip in.</summary>
    public void MoveTo(string next, Action rename)
    {
        RequireAtPath();
        SafeFileHandle spare = SystemLocks.TryOpenLocked(next, isExclusive: true) ?? throw new FileBusyException($"Another process has locked {next}.");
        try
        {
            rename();
            (Handle, spare) = (spare, Handle);
        }
        finally
        {
            SystemLocks.Close(spare);
        }
    }

    public void Dispose()
    {
        if (!IsInherited)
        {
            SystemLocks.Close(Handle);
        }

        Handle.Dispose();
    }

    // Each try opens the path again, since the writer that it waits for may replace the file.
    private static FileLock? Take(string path, bool isExclusive, TimeSpan timeout, CancellationToken cancellationToken)
    {
        FilePaths.RequireRegularOrMissing(path);
        path = System.IO.Path.GetFullPath(FilePaths.ForOpening(path));
        long began = Stopwatch.GetTimestamp();
        for (int pause = 1; ; pause = Math.Min(2 * pause, LongestPauseMilliseconds))
        {
            FileLock? taken = SystemLocks.TryOpenLocked(path, isExclusive) is SafeFileHandle handle ? new FileLock(path, handle) : null;
            if (taken is { IsAtPath: true })
            {
                return taken;
            }

            taken?.Dispose();
            if (timeout != Timeout.InfiniteTimeSpan && Stopwatch.GetElapsedTime(began) >= timeout)
            {
                return null;
            }

            Checkpoint.Pass(cancellationToken);
            Thread.Sleep(pause);
        }
    }
}
