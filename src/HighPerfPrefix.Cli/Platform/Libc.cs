using System.Runtime.InteropServices;

namespace HighPerfPrefix.Cli.Platform;

/// <summary>The few POSIX calls that .NET does not offer.</summary>
internal static unsafe partial class Libc
{
    public const int Interrupted = 4;
    public const int BrokenPipe = 32;
    public const short Readable = 1;
    public const short Writable = 4;

    public static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static int TooManyLinks => OperatingSystem.IsLinux() ? 40 : 62;

    /// <summary>The path with every link in it followed, or null if it leads to no file.</summary>
    public static string? RealPath(string path)
    {
        const int PathMax = 4096;
        byte* resolved = stackalloc byte[PathMax];
        return Marshal.PtrToStringUTF8(RealPath(path, resolved));
    }

    /// <summary>Makes a write past ulimit -f fail as on a full disk. By default SIGXFSZ would end the process before it cleans up.</summary>
    public static void IgnoreFileSizeSignal() => _ = Signal(number: 25, handler: 1);

    public static void WaitUntil(int descriptor, short events)
    {
        var request = new PollRequest(descriptor, events, Happened: 0);
        _ = Poll(&request, 1, timeout: -1);
    }

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint Signal(int number, nint handler);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(PollRequest* requests, nuint count, int timeout);

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, byte* resolved);

    private readonly record struct PollRequest(int Descriptor, short Events, short Happened);
}
