using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>
/// Finds out what a path leads to without opening it, since opening a pipe blocks and opening a device can act on it.
/// .NET does not tell those from regular files, so on Linux this asks statx, whose layout is the same on every processor.
/// </summary>
internal static partial class FilePaths
{
    private const int WorkingDirectory = -100;
    private const int OfDescriptor = 0x1000;
    private const uint WantTypeAndInode = 0x101;
    private const int TypeMask = 0xF000;
    private const int RegularFile = 0x8000;
    private const int MostLinks = 40;

    private const int NoSuchFile = 2;
    private const int NameTooLong = 36;
    private const int TooManyLinks = 40;

    /// <summary>The full path with every link in it followed, as far as it exists. A relative path between two of these means what it says.</summary>
    public static string Resolve(string path)
    {
        int links = 0;
        return Follow(folder: null, OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path);

        string Follow(string? folder, string steps)
        {
            string root = Path.GetPathRoot(steps) ?? "";
            string reached = root.Length > 0 ? root : folder ?? Environment.CurrentDirectory;
            foreach (string name in steps[root.Length..].Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries))
            {
                if (name is "." or ".." && !Directory.Exists(reached))
                {
                    throw new DirectoryNotFoundException($"{path} leads through {reached}, which is not a folder; check the name.");
                }

                var next = new FileInfo(Path.Join(reached, name));
                reached = next.LinkTarget is not string target ? next.FullName : ++links <= MostLinks ? Follow(reached, target) : throw Loop(path);
            }

            return reached;
        }
    }

    /// <summary>The path to hand to .NET, which cancels ".." against the name before it even where that is a link.</summary>
    public static string ForOpening(string path) => path.Contains("..", StringComparison.Ordinal) ? Resolve(path) : path;

    /// <summary>Whether two resolved paths are one. Windows and macOS ignore case by default.</summary>
    public static bool AreSame(string? one, string? other) =>
        string.Equals(one, other, OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);

    /// <summary>The path by which a file finds its companion wherever the two are moved together, with forward slashes.</summary>
    public static string Relative(string file, string companion)
    {
        // The companion's own name may be a link that is meant to stay one.
        string folder = Resolve(Path.GetDirectoryName(companion) is [_, ..] named ? named : ".");
        string relative = Path.GetRelativePath(Path.GetDirectoryName(Resolve(file))!, Path.Join(folder, Path.GetFileName(companion)));
        return Path.IsPathRooted(relative)
            ? throw new ArgumentException($"{companion} is on another drive than {file}, which names it by a relative path; put them on one.")
            : relative.Replace(Path.DirectorySeparatorChar, '/');
    }

    /// <summary>Throws unless the path, with its links followed, leads to a regular file or to nothing.</summary>
    public static void RequireRegularOrMissing(string path)
    {
        string fullPath = Path.GetFullPath(ForOpening(path));
        if (Directory.Exists(fullPath) || Path.EndsInDirectorySeparator(path))
        {
            throw new IOException($"{path} is a directory; name a file.");
        }

        bool isSpecial = Examine(fullPath, out Status status) switch
        {
            0 => (status.Mode & TypeMask) != RegularFile,
            NoSuchFile => false,
            NameTooLong => throw new PathTooLongException($"{path} is too long a name for the file system; use a shorter one."),
            TooManyLinks => throw Loop(path),
            _ when OperatingSystem.IsWindows() => fullPath.StartsWith(@"\\.\", StringComparison.Ordinal),
            _ => Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd",
        };
        if (isSpecial)
        {
            throw new IOException($"{path} is a device, a pipe or a socket; name a regular file.");
        }
    }

    /// <summary>Whether the path is known to lead to a device, a pipe or a socket.</summary>
    public static bool IsSpecial(string path) =>
        !Directory.Exists(ForOpening(path)) && Examine(path, out Status status) == 0 && (status.Mode & TypeMask) != RegularFile;

    /// <summary>Whether a path still leads to an open file. Without statx, it goes by when the two were made and written.</summary>
    public static bool LeadsTo(string path, SafeFileHandle file)
    {
        int? error = Examine(path, out Status named);
        if (error is 0 && Statx((int)file.DangerousGetHandle(), "", OfDescriptor, WantTypeAndInode, out Status open) == 0)
        {
            return (named.Device, named.Inode) == (open.Device, open.Inode);
        }

        return File.GetCreationTimeUtc(path) == File.GetCreationTimeUtc(file) && File.GetLastWriteTimeUtc(path) == File.GetLastWriteTimeUtc(file);
    }

    private static IOException Loop(string path) => new($"{path} leads into a loop of symbolic links; repair the link, or name another file.");

    /// <summary>Returns 0, an error number, or null on a system without statx.</summary>
    private static int? Examine(string path, out Status status)
    {
        status = default;
        try
        {
            return !OperatingSystem.IsLinux() ? null
                : Statx(WorkingDirectory, path, flags: 0, WantTypeAndInode, out status) == 0 ? 0 : Marshal.GetLastPInvokeError();
        }
        catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, uint mask, out Status status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        [FieldOffset(136)]
        public ulong Device;
    }
}
