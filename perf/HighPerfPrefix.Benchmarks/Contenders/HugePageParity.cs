using System.Globalization;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Benchmarks.Contenders;

/// <summary>Linux maps an index in huge pages where it can, which shortens every cache miss. This gets the peers the same.</summary>
internal static partial class HugePageParity
{
    /// <summary>A setting for another program's environment.</summary>
    public const string ForMalloc = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";

    private const int Collapse = 25;

    /// <summary>For the peers in this process. It changes no content, and a kernel that cannot do it refuses.</summary>
    public static void CollapseOwnHeap()
    {
        foreach (string mapping in OperatingSystem.IsLinux() ? File.ReadAllLines("/proc/self/maps") : [])
        {
            if (mapping.Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries) is [string start, string end, "rw", "p", _, _, "0"])
            {
                _ = MemoryAdvise(Address(start), Address(end) - Address(start), Collapse);
            }
        }
    }

    private static nuint Address(string digits) => nuint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int MemoryAdvise(nuint start, nuint length, int advice);
}
