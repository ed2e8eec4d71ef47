using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>A new file that goes when it is disposed. Its errors speak of its purpose, since its name means nothing to the user.</summary>
internal sealed class TemporaryFile : IDisposable
{
    private readonly string _path;
    private readonly string _purpose;
    private readonly bool _isScratch;
    private readonly FileStream _stream;

    private TemporaryFile(string folder, string purpose, bool isScratch)
    {
        _path = Path.Join(FilePaths.ForOpening(folder), $".hpprefix-{Guid.NewGuid():N}.tmp");
        (_purpose, _isScratch) = (purpose, isScratch);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Read | FileShare.Delete,
            BufferSize = 0,
        };
        if (isScratch && OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
        }
        else if (isScratch && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        try
        {
            _stream = new FileStream(_path, options);
        }
        catch (DirectoryNotFoundException error)
        {
            throw new DirectoryNotFoundException($"Cannot write {purpose}, because the folder {folder} does not exist; create it first.", error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"Cannot write {purpose}, because the folder {folder} is not writable; choose another.", error);
        }
        catch (IOException error)
        {
            throw CannotWrite(error, "choose another folder");
        }

        Handle = _stream.SafeFileHandle;
        if (isScratch && !OperatingSystem.IsWindows())
        {
            File.Delete(_path);
        }
    }

    public SafeFileHandle Handle { get; }

    /// <summary>A file that no one else can read, and that the system removes however the process ends.</summary>
    public static TemporaryFile Scratch(string folder) => new(folder, $"a temporary file in {folder}", isScratch: true);

    /// <summary>A file that can take the target's place.</summary>
    public static TemporaryFile Beside(string target) => new(Path.GetDirectoryName(target)!, target, isScratch: false);

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(Handle, bytes, offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw CannotWrite(error, "make room or choose another disk");
        }
    }

    public void Flush()
    {
        try
        {
            Durability.Flush(Handle);
        }
        catch (IOException error)
        {
            throw CannotWrite(error, "check the disk or choose another");
        }
    }

    /// <summary>What has been written. It outlives the file.</summary>
    public MemoryOwner View() => new MappedFile(Handle);

    /// <summary>Closes the file first, since Windows admits no reader while it is open for writing. An editor's lock moves along.</summary>
    public void Replace(string target, FileLock? editor = null)
    {
        _stream.Dispose();
        if (editor is null)
        {
            Rename(target);
        }
        else
        {
            editor.MoveTo(_path, () => Rename(target));
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        if (!_isScratch && File.Exists(_path))
        {
            Action<string> delete = OperatingSystem.IsWindows() ? WindowsFiles.Delete : File.Delete;
            delete(_path);
        }
    }

    private void Rename(string target)
    {
        try
        {
            File.Move(_path, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException
            && OperatingSystem.IsWindows()
            && File.Exists(target)
            && !new FileInfo(target).IsReadOnly)
        {
            WindowsFiles.Displace(_path, target);
        }
    }

    // The runtime names the file, and reports a file size limit as a bad argument.
    private IOException CannotWrite(Exception error, string remedy)
    {
        string cause = error is IOException ? error.Message.Replace($" : '{_path}'", "", StringComparison.Ordinal) : "File too large";
        return new IOException($"Cannot write {_purpose} ({cause.TrimEnd('.')}); {remedy}.", error);
    }
}
