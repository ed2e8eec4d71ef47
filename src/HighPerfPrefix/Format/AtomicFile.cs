using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>
/// A sink that writes a temporary file beside its target and renames it over the target once it is on disk.
/// Whenever the process stops, the target is the old file or the new one, whole.
/// </summary>
internal sealed class AtomicFile : ByteSink
{
    private const long WritebackBytes = 16 << 20;

    private readonly string _target;
    private readonly TemporaryFile _file;
    private long _writtenBack;

    public AtomicFile(string path)
    {
        _target = ResolveTarget(path);
        _file = TemporaryFile.Beside(_target);
        TakeOverPermissions();
    }

    /// <summary>The folder that the file for this path is written in.</summary>
    public static string FolderOf(string path) => Path.GetDirectoryName(ResolveTarget(path))!;

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        _file.Write(offset, bytes);
        if (offset >= _writtenBack + WritebackBytes)
        {
            Writeback.Start(_file.Handle, _writtenBack, WritebackBytes);
            _writtenBack += WritebackBytes;
        }
    }

    public override MemoryOwner View() => _file.View();

    public override MemoryOwner Commit()
    {
        RandomAccess.FlushToDisk(_file.Handle);
        MemoryOwner content = View();
        try
        {
            _file.Replace(_target);
            return content;
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    public override void Dispose() => _file.Dispose();

    // A rename would replace a link or a device itself, where the caller means what it leads to.
    private static string ResolveTarget(string path)
    {
        FilePaths.RequireRegularOrMissing(path);
        return FilePaths.Resolve(path);
    }

    // Before the first write, so that the keys of a private index are never open to others.
    private void TakeOverPermissions()
    {
        try
        {
            if (!OperatingSystem.IsWindows() && File.Exists(_target))
            {
                File.SetUnixFileMode(_file.Handle, File.GetUnixFileMode(_target));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }
}
