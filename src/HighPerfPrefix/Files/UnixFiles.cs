using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>Opens files with the system's own call. .NET would take an advisory lock on each, and cannot open a folder.</summary>
internal static partial class UnixFiles
{
    private const int ReadAndWrite = 2;

    private static int CloseOnExec => OperatingSystem.IsLinux() ? 0x80000 : 0x1000000;

    /// <summary>Returns null if that fails, and on systems other than Linux and macOS.</summary>
    public static SafeFileHandle? TryOpen(string path, bool forWriting = false)
    {
        bool isPossible = (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS()) && !path.Contains('\0', StringComparison.Ordinal);
        return isPossible && Open(path, CloseOnExec | (forWriting ? ReadAndWrite : 0)) is >= 0 and int descriptor
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : null;
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
