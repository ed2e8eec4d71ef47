using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>Brings files and their names to disk. On Unix it calls fsync itself, because .NET ignores that call's failure.</summary>
internal static unsafe partial class Durability
{
    private const uint StartWritingOnly = 2;

    private const int Interrupted = 4;
    private const int NotPossibleOnThisFile = 22;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>Asks Linux to start writing part of a file, so that a later flush has little to wait for. Any error shows in that flush.</summary>
    public static void StartWriting(SafeFileHandle file, long offset, long length)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = SyncFileRange(file, offset, length, StartWritingOnly);
        }
    }

    /// <exception cref="IOException">The content may not be on disk. Linux says so only once, so the file must be given up.</exception>
    public static void Flush(SafeFileHandle file)
    {
        if (!OperatingSystem.IsWindows())
        {
            Fsync(file);
        }

        // On macOS this also empties the drive's own cache, which fsync does not.
        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    /// <summary>The same without the file's times, which spares Linux its journal unless the file has grown.</summary>
    public static void FlushContent(SafeFileHandle file)
    {
        if (OperatingSystem.IsLinux())
        {
            Fsync(file, "fdatasync");
        }
        else
        {
            Flush(file);
        }
    }

    /// <summary>Makes a rename in the folder last. Windows has no such call, and a folder that cannot be read cannot be flushed.</summary>
    public static void FlushFolder(string folder)
    {
        using SafeFileHandle? handle = UnixFiles.TryOpen(folder);
        if (handle is not null)
        {
            Fsync(handle);
        }
    }

    private static void Fsync(SafeFileHandle file, string call = "fsync")
    {
        // Found as a C program finds it, so that a preloaded library that wraps the call is not bypassed.
        var fsync = (delegate* unmanaged<int, int>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), call);
        int error;
        do
        {
            error = fsync((int)file.DangerousGetHandle()) == 0 ? 0 : Marshal.GetLastSystemError();
        }
        while (error == Interrupted);

        GC.KeepAlive(file);

        // Some file systems have nothing to flush, and say so.
        if (error != 0 && error != NotPossibleOnThisFile && error != NotSupported)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    [LibraryImport("libc", EntryPoint = "sync_file_range")]
    private static partial int SyncFileRange(SafeFileHandle file, long offset, long length, uint flags);
}
