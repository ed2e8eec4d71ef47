using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Benchmarks;

/// <summary>Empties Linux's cache of a file, and asks Linux what a task has read. A task is a process's id or <see cref="ThisThread"/>.</summary>
internal static partial class Disk
{
    public const string ThisThread = "thread-self";

    private const int DontNeed = 4;

    /// <summary>Only pages that are clean and not mapped are dropped. Every build has flushed its file.</summary>
    public static void Drop(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path);
        if (FileAdvise((int)file.DangerousGetHandle(), 0, 0, DontNeed) is int error and not 0)
        {
            throw new BenchmarkException($"{path} could not be dropped from the page cache: {Marshal.GetPInvokeErrorMessage(error)}.");
        }
    }

    public static long BytesReadBy(string task) => Counter(task, "read_bytes");

    /// <summary>The system calls to read that some work makes on this thread, less those that asking takes.</summary>
    public static long ReadCallsOf(Action work)
    {
        (long first, long before) = (Counter(ThisThread, "syscr"), Counter(ThisThread, "syscr"));
        work();
        return Counter(ThisThread, "syscr") - before - (before - first);
    }

    private static long Counter(string task, string name) =>
        long.Parse(File.ReadLines($"/proc/{task}/io").Select(line => line.Split(": ")).Single(field => field[0] == name)[1], CultureInfo.InvariantCulture);

    [LibraryImport("libc", EntryPoint = "posix_fadvise")]
    private static partial int FileAdvise(int descriptor, long offset, long length, int advice);
}
