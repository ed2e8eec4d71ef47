using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Format;

/// <summary>
/// A sink that writes a temporary file beside its target and renames it over the target once it is on disk.
/// Whenever the process stops, the target is the old file or the new one, whole.
/// </summary>
internal sealed class AtomicFile : ByteSink
{
    private readonly string _target;
    private readonly string _temporary;
    private readonly SafeFileHandle _file;

    public AtomicFile(string path)
    {
        _target = ResolveTarget(path);
        string folder = Path.GetDirectoryName(_target)!;
        _temporary = Path.Join(folder, $".hpprefix-{Guid.NewGuid():N}.tmp");
        try
        {
            _file = File.OpenHandle(_temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete);
        }
        catch (DirectoryNotFoundException error)
        {
            throw new DirectoryNotFoundException($"Cannot write {path}, because the folder {folder} does not exist; create it first.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"Cannot write {path}, because the folder {folder} is not writable; choose another.", error);
        }
        catch (IOException error)
        {
            throw CannotWrite(error, "choose another folder");
        }

        TakeOverPermissions();
    }

    public override void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_file, bytes, offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw CannotWrite(error, "make room or choose another disk");
        }
    }

    public override MemoryOwner View() => new MappedFile(_file);

    public override MemoryOwner Commit()
    {
        RandomAccess.FlushToDisk(_file);
        MemoryOwner content = View();
        try
        {
            File.Move(_temporary, _target, overwrite: true);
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
        _file.Dispose();
        if (File.Exists(_temporary))
        {
            File.Delete(_temporary);
        }
    }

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
                File.SetUnixFileMode(_file, File.GetUnixFileMode(_target));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    // The runtime names the temporary file, and reports a file size limit as a bad argument.
    private IOException CannotWrite(Exception error, string remedy)
    {
        string cause = error is IOException ? error.Message.Replace($" : '{_temporary}'", "", StringComparison.Ordinal) : "File too large";
        return new IOException($"Cannot write {_target} ({cause.TrimEnd('.')}); {remedy}.", error);
    }
}
