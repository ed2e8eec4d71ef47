using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Format;

/// <summary>Asks Linux to start writing part of a file to disk, so that the flush at the end of a build has little left to wait for.</summary>
internal static partial class Writeback
{
    private const uint StartOnly = 2;

    /// <summary>Only a hint: it waits for nothing, and any error shows in that flush.</summary>
    public static void Start(SafeFileHandle file, long offset, long length)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = SyncFileRange(file, offset, length, StartOnly);
        }
    }

    [LibraryImport("libc", EntryPoint = "sync_file_range")]
    private static partial int SyncFileRange(SafeFileHandle file, long offset, long length, uint flags);
}
