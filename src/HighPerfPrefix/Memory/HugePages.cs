using System.Runtime.InteropServices;

namespace HighPerfPrefix.Memory;

/// <summary>Asks Linux to back large allocations with huge pages. A build otherwise spends much of its time in page faults.</summary>
internal static unsafe partial class HugePages
{
    public const int PageBytes = 2 << 20;

    private const long WorthwhileBytes = 8 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>Only a hint: it changes no content, and a refusal is ignored.</summary>
    public static void Advise(byte* start, long length)
    {
        if (length >= WorthwhileBytes && OperatingSystem.IsLinux())
        {
            // Covering the allocator's whole mapping keeps it in one piece, so that it can still grow without a copy.
            long intoPage = (long)start & (Environment.SystemPageSize - 1);
            _ = MemoryAdvise(start - intoPage, (nuint)(length + intoPage), AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int MemoryAdvise(byte* start, nuint length, int advice);
}
