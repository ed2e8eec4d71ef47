using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>
/// Each system's lock on an open file, which ends with its process. On Linux it is an open file description lock: .NET takes
/// <c>flock</c> on whatever it reads, so that kind would make <c>File.Copy</c> fail. On Windows it is the mode of sharing.
/// </summary>
internal static partial class SystemLocks
{
    private const int SetOpenFileLock = 37;
    private const int WithoutWaiting = 4;
    private const int SharingViolation = unchecked((int)0x80070020);

    /// <summary>Network file systems enforce a lock against readers, so it is on a byte that no file has.</summary>
    private const long LockedByte = 1L << 62;

    private enum Kind : short
    {
        Shared,
        Exclusive,
        None,
    }

    /// <summary>.NET remembers the id from before a fork.</summary>
    public static int ProcessId => OperatingSystem.IsWindows() ? Environment.ProcessId : GetProcessId();

    /// <summary>Returns null if another handle has a lock that rules this one out. An exclusive one can write.</summary>
    public static SafeFileHandle? TryOpenLocked(string path, bool isExclusive)
    {
        SafeFileHandle file;
        try
        {
            file = UnixFiles.TryOpen(path, forWriting: isExclusive)
                ?? File.OpenHandle(path, access: isExclusive ? FileAccess.ReadWrite : FileAccess.Read, share: FileShare.Read | FileShare.Delete);
        }
        catch (IOException error) when (error.HResult == SharingViolation)
        {
            return null;
        }

        int failure = Set(file, isExclusive ? Kind.Exclusive : Kind.Shared);
        if (failure == 0)
        {
            return file;
        }

        file.Dispose();
        return IsHeldByAnother(failure)
            ? null
            : throw new IOException($"Cannot lock {path} ({Marshal.GetPInvokeErrorMessage(failure)}); move it to a file system that has locks.");
    }

    /// <summary>Closing alone would leave the lock to any child that has a copy of the descriptor.</summary>
    public static void Close(SafeFileHandle file)
    {
        if (!file.IsClosed)
        {
            _ = Set(file, Kind.None);
            file.Dispose();
        }
    }

    // EAGAIN and EACCES on Linux, and EWOULDBLOCK elsewhere.
    private static bool IsHeldByAnother(int error) => OperatingSystem.IsLinux() ? error is 11 or 13 : error == 35;

    /// <summary>Returns 0 or an error number.</summary>
    private static int Set(SafeFileHandle file, Kind kind)
    {
        int status = OperatingSystem.IsWindows() ? 0
            : OperatingSystem.IsLinux() && Environment.Is64BitProcess
                ? Fcntl(file, SetOpenFileLock, new LockedRange(kind, Origin: 0, LockedByte, Length: 1, Process: 0))
            : Flock(file, WithoutWaiting | kind switch { Kind.Shared => 1, Kind.Exclusive => 2, _ => 8 });
        return status == 0 ? 0 : Marshal.GetLastPInvokeError();
    }

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    private static partial int Fcntl(SafeFileHandle file, int command, in LockedRange range);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int Flock(SafeFileHandle file, int operation);

    [LibraryImport("libc", EntryPoint = "getpid")]
    private static partial int GetProcessId();

    /// <summary>Linux's <c>struct flock</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct LockedRange(Kind Kind, short Origin, long Start, long Length, int Process);
}
