using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>The user and the group that a file belongs to on Linux, for which .NET has no calls.</summary>
internal readonly partial record struct FileOwner(uint User, uint Group)
{
    private const int WorkingFolder = -100;
    private const uint UserAndGroup = 0x8 | 0x10;
    private const uint Unchanged = uint.MaxValue;

    /// <summary>The owner of what a path leads to. It is null if there is no such file, or the system does not tell.</summary>
    public static FileOwner? Of(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && Statx(WorkingFolder, path, flags: 0, UserAndGroup, out Status status) == 0
                && (status.Filled & UserAndGroup) == UserAndGroup
                ? new FileOwner(status.User, status.Group)
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            // The C library is older than glibc 2.28 or musl 1.2.5.
            return null;
        }
    }

    /// <summary>Sets as much as this process may. Only root can give a file away, but any member of a group can choose that group.</summary>
    public void TryGive(SafeFileHandle file)
    {
        _ = Fchown(file, Unchanged, Group);
        _ = Fchown(file, User, Unchanged);
    }

    /// <summary>As chown takes it.</summary>
    public override string ToString() => $"{User}:{Group}";

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint wanted, out Status status);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int Fchown(SafeFileHandle file, uint user, uint group);

    /// <summary>The start of <c>struct statx</c>, which unlike <c>struct stat</c> is the same on every processor.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 256)]
    private readonly record struct Status(uint Filled, uint BlockBytes, ulong Attributes, uint Links, uint User, uint Group);
}
