using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Format;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix;

/// <summary>
/// The one writer of a file, until it is disposed. It gathers changes, and <see cref="Commit"/> appends them to the file: all or none,
/// and on disk when it returns. Readers never wait for it. It serves one thread at a time, and its snapshots any number.
/// </summary>
/// <remarks>
/// A <em>checkpoint</em> builds the file again with its changes folded in. One runs by itself when they have grown to an eighth of the
/// file's keys, or to what a reader can still open quickly. Disposing drops what has not been committed.
/// </remarks>
/// <example>
/// <code>
/// using (PrefixIndex built = PrefixIndex.Build(["march"]))
/// {
///     built.Save("folded.hpx");
/// }
///
/// using PrefixIndexEditor editor = PrefixIndexEditor.Open("folded.hpx");
/// editor.Add("may");
/// editor.Commit();
/// editor.Checkpoint();
/// Console.WriteLine(editor.ChangeCount); // 0
/// </code>
/// </example>
public abstract class FileEditor : IDisposable
{
    private const long FewestChangesDue = 4096;
    private const long BytesDue = 64 << 20;
    private const int KeysPerChangeDue = 8;

    private readonly FileLock _lock;
    private readonly EditOptions _options;
    private readonly Func<IndexFile, StoredStructure> _read;
    private StoredStructure? _current;
    private SafeFileHandle? _openedFrom;
    private CommitWriter? _writer;
    private bool _isOnDisk;
    private bool _disposed;

    private protected FileEditor(string path, EditOptions? options, Func<IndexFile, StoredStructure> read, CancellationToken cancellationToken)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        (_options, _read) = (options ?? new EditOptions(), read);
        _options.ForCheckpoint.Validate();
        _lock = FileLock.ForEditing(path, _options.Timeout, cancellationToken);
        try
        {
            _ = Current;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The changes that have been committed since the file was built, or since its last checkpoint.</summary>
    public long ChangeCount => Sizes.Changes;

    /// <summary>Whether the changes call for a checkpoint, be it deferred or not.</summary>
    internal bool NeedsCheckpoint =>
        Sizes.Changes >= Math.Clamp(Sizes.InBase / KeysPerChangeDue, FewestChangesDue, Sizes.MostChanges) || Current.OpenFile.Commits?.Length >= BytesDue;

    /// <summary>The last commit. Once this editor has put another file in its file's place, it is opened again.</summary>
    private protected StoredStructure Current
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _openedFrom == _lock.Handle ? _current! : Reopen();
        }
    }

    /// <summary>What decides when a checkpoint is due.</summary>
    private protected abstract (long Changes, long InBase, long MostChanges) Sizes { get; }

    /// <summary>Whether the file was built by rules that no change can follow, so that a checkpoint must come first.</summary>
    private protected virtual bool IsOutdated => false;

    private bool IsCheckpointDue => !_options.DeferCheckpoint && NeedsCheckpoint;

    /// <summary>
    /// Makes the changes since the last commit part of the file. If it throws, the file is as it was and the changes are still here: commit
    /// again, or call <see cref="Rollback"/>.
    /// </summary>
    /// <remarks>
    /// If a checkpoint that follows the commit fails or is cancelled, the commit still stands and returns. The next one then starts with that
    /// checkpoint, and throws its error. If the disk fails so badly that a commit cannot even be taken back, the error says that the file may show it.
    /// </remarks>
    /// <exception cref="IOException">The disk is full or failing, or the path no longer leads to this editor's file.</exception>
    /// <exception cref="ArgumentException">A weight would leave its range.</exception>
    public CommitSummary Commit(CancellationToken cancellationToken = default)
    {
        RequireOwnFile(cancellationToken);
        if (IsCheckpointDue)
        {
            Rebuild(cancellationToken);
        }

        List<byte> record = [];
        CommitSummary summary = Resolve(record, cancellationToken);
        if (record.Count > 0 && (IsOutdated || record.Count + CommitLog.FrameBytes + Current.OpenFile.Commits?.Length > CommitLog.MaxBytes))
        {
            Rebuild(cancellationToken);
            record.Clear();
            summary = Resolve(record, cancellationToken);
        }

        if (record.Count > 0)
        {
            Append(CollectionsMarshal.AsSpan(record), cancellationToken);
        }
        else
        {
            BringToDisk();
            _writer?.Write(Current.OpenFile.Commits!);
        }

        Rollback();
        TryDueCheckpoint(cancellationToken);
        return summary;
    }

    /// <summary>Drops the changes since the last commit.</summary>
    public abstract void Rollback();

    /// <summary>
    /// Folds the committed changes in. The file then has the bytes of a fresh build with its layout and rules, and is format version 1 again.
    /// That takes as long as such a build, and as much room on the disk. Changes that have not been committed stay as they are.
    /// </summary>
    /// <exception cref="IOException">The disk is full or failing, or the path no longer leads to this editor's file.</exception>
    public void Checkpoint(CancellationToken cancellationToken = default)
    {
        RequireOwnFile(cancellationToken);
        if (Current.OpenFile.Commits is not null)
        {
            Rebuild(cancellationToken);
        }
    }

    /// <summary>Drops the changes that have not been committed, and lets the next writer in. Snapshots stay open.</summary>
    public void Dispose()
    {
        if (!_disposed && !_lock.IsInherited && _openedFrom == _lock.Handle)
        {
            _writer?.Tidy();
        }

        _disposed = true;
        _current?.Dispose();
        _lock.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The last commit as a structure of its own.</summary>
    private protected StoredStructure Share() => Later(Current.OpenFile.With(Current.OpenFile.Commits));

    /// <summary>Writes how the changes that were gathered differ from the last commit.</summary>
    private protected abstract CommitSummary Resolve(List<byte> record, CancellationToken cancellationToken);

    /// <summary>The structure of a later state of the file, which it takes over.</summary>
    private protected abstract StoredStructure Later(IndexFile file);

    private protected abstract StoredStructure Build(string path, BuildOptions options, CancellationToken cancellationToken);

    private StoredStructure Reopen()
    {
        StoredStructure opened = IndexFile.Open(_lock.Path, _options.ForOpening).ReadAs(file =>
        {
            _lock.RequireAtPath();
            _writer = file.Commits is null ? null : new CommitWriter(_lock, file.Header, file.Commits);
            return file.WhyUnchangeable is string reason ? throw new NotOfferedException($"{file.Source} cannot be edited, because {reason}.") : _read(file);
        });
        _current?.Dispose();
        _openedFrom = _lock.Handle;
        return _current = opened;
    }

    private void RequireOwnFile(CancellationToken cancellationToken)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        cancellationToken.ThrowIfCancellationRequested();
        if (_lock.IsInherited)
        {
            throw new NotOfferedException($"The editor of {_lock.Path} belongs to the process that this one was forked from; open another here.");
        }

        _lock.RequireAtPath();

        // Before anything reads the mapping, which a shorter file no longer fills.
        if (!Current.OpenFile.HasHeaderOf(_lock.Handle) || _writer is { HasOwnSlots: false })
        {
            throw new IndexFormatException(FormatProblem.Replaced, $"{_lock.Path} was overwritten while it was being edited; open it again.");
        }
    }

    /// <summary>Whoever wrote the file may have been killed before it or its name was flushed, and a commit must not rest on that.</summary>
    private void BringToDisk()
    {
        if (!_isOnDisk)
        {
            try
            {
                Durability.FlushContent(_lock.Handle);
                Durability.FlushFolder(AtomicFile.FolderOf(_lock.Path));
            }
            catch (IOException error)
            {
                throw new IOException($"Cannot flush {_lock.Path} ({error.Message}); check the disk, and commit again.", error);
            }

            _isOnDisk = true;
        }
    }

    private void Append(ReadOnlySpan<byte> record, CancellationToken cancellationToken)
    {
        if (record.Length > CommitLog.MaxBytes - CommitLog.FrameBytes)
        {
            throw TooMany();
        }

        if (Current.OpenFile.Commits is null)
        {
            Replace(() => Current.OpenFile.RewriteForChanges(_lock, cancellationToken));
        }

        // Nothing may fail once the commit is on disk, so its snapshot is made first.
        IndexFile file = Current.OpenFile;
        StoredStructure spare = Later(file.With(file.Commits!.Then(record)));
        try
        {
            BringToDisk();
            _writer!.Write(spare.OpenFile.Commits!);
            (_current, spare) = (spare, _current!);
        }
        finally
        {
            spare.Dispose();
        }
    }

    private void TryDueCheckpoint(CancellationToken cancellationToken)
    {
        try
        {
            if (IsCheckpointDue)
            {
                Rebuild(cancellationToken);
            }
        }
        catch (Exception)
        {
            // To throw would say that the commit failed. The checkpoint stays due, so the next commit meets the error.
        }
    }

    private void Rebuild(CancellationToken cancellationToken) =>
        Replace(() => Build(_lock.Path, _options.ForCheckpoint with { Editor = _lock }, cancellationToken).Dispose());

    /// <summary>A failure may come after the rename, and before its flush.</summary>
    private void Replace(Action write)
    {
        _isOnDisk = false;
        write();
        _isOnDisk = true;
    }

    private protected static ArgumentException TooMany() =>
        new("One commit cannot hold more than 1 GiB of changes; commit them in parts, or build an index of them and merge it in.");
}
