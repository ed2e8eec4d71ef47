using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Files;

/// <summary>
/// A sink that writes a temporary file beside its target and renames it over the target once it is on disk.
/// Whenever the process stops, the target is the old file or the new one, whole. No editor can change the target meanwhile.
/// </summary>
internal sealed class AtomicFile : ByteSink
{
    // Linux caches a file in huge pages if it is written in whole ones. A mapping of it then takes far fewer faults and TLB misses.
    private const int PieceBytes = HugePages.PageBytes;

    private readonly string _target;
    private readonly TemporaryFile _file;
    private readonly FileLock? _editor;
    private readonly FileLock? _keepsEditorsOut;

    // All that follows the last whole piece.
    private readonly NativeList<byte> _tail = new();
    private long _tailStart;

    /// <param name="path">The target.</param>
    /// <param name="editor">The lock of the editor that is replacing its own file, if one is.</param>
    /// <param name="cancellationToken">Stops the wait for any other editor.</param>
    public AtomicFile(string path, FileLock? editor = null, CancellationToken cancellationToken = default)
    {
        (_target, _editor) = (ResolveTarget(path), editor);
        _file = TemporaryFile.Beside(_target);
        try
        {
            _keepsEditorsOut = editor is null ? FileLock.ForReplacing(_target, cancellationToken) : null;
            TakeOverPermissions();
            _tail.Reserve(PieceBytes);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The folder that the file for this path is written in.</summary>
    public static string FolderOf(string path) => Path.GetDirectoryName(ResolveTarget(path))!;

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        int stored = (int)Math.Clamp(_tailStart - offset, 0, bytes.Length);
        _file.Write(offset, bytes[..stored]);
        offset += stored;
        for (bytes = bytes[stored..]; !bytes.IsEmpty;)
        {
            int start = (int)(offset - _tailStart);
            int length = Math.Min(bytes.Length, PieceBytes - start);
            _tail.Extend((int)Math.Max(start + length - _tail.Count, 0));
            bytes[..length].CopyTo(_tail.AsSpan(start, length));
            bytes = bytes[length..];
            offset += length;
            if (_tail.Count == PieceBytes)
            {
                _file.Write(_tailStart, _tail.AsSpan());
                Durability.StartWriting(_file.Handle, _tailStart, PieceBytes);
                _tailStart += PieceBytes;
                _tail.Truncate(0);
            }
        }
    }

    public override MemoryOwner View()
    {
        _file.Write(_tailStart, _tail.AsSpan());
        return _file.View();
    }

    // A flush has a fixed cost too, which a small file should pay only once.
    public override void FlushEarly()
    {
        if (Volatile.Read(ref _tailStart) > 0)
        {
            _file.Flush();
        }
    }

    public override MemoryOwner Commit()
    {
        _file.Write(_tailStart, _tail.AsSpan());
        _file.Flush();
        MemoryOwner content = _file.View();
        try
        {
            // Another build may have put a file there since this one began, and an editor may have opened that.
            using (_editor is null ? FileLock.ForReplacing(_target, CancellationToken.None) : null)
            {
                _file.Replace(_target, _editor);
            }

            FlushName();
            return content;
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        _tail.Dispose();
        _file.Dispose();
        _keepsEditorsOut?.Dispose();
    }

    // A rename would replace a link or a device itself, where the caller means what it leads to.
    private static string ResolveTarget(string path)
    {
        FilePaths.RequireRegularOrMissing(path);
        return FilePaths.Resolve(path);
    }

    private void FlushName()
    {
        try
        {
            Durability.FlushFolder(Path.GetDirectoryName(_target)!);
        }
        catch (IOException error)
        {
            throw new IOException(
                $"{_target} is in place, but its folder could not be flushed ({error.Message}), so a crash may undo that; check the disk.", error);
        }
    }

    // Before the first write, so that the keys of a private index are never open to others.
    private void TakeOverPermissions()
    {
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(_file.Handle, File.GetUnixFileMode(_target));
            FileOwner.Of(_target)?.TryGive(_file.Handle);
        }
    }
}
