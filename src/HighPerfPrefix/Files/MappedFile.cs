using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>A file or its start, mapped for reading. The mapping holds no file descriptor.</summary>
internal sealed unsafe partial class MappedFile : MemoryOwner
{
    /// <summary>ENOMEM, which .NET passes on with the system's bare words.</summary>
    private const int NoMemory = 12;

    private const int WillNeedAdvice = 3;

    private MemoryMappedViewAccessor? _view;

    public MappedFile(SafeFileHandle file, long most = long.MaxValue)
    {
        long length = Math.Min(RandomAccess.GetLength(file), most);
        if (length == 0)
        {
            // An empty file cannot be mapped.
            return;
        }

        // With any other setting, .NET on Linux withholds the pages from a forked child, whose first query then crashes.
        using var mapping = MemoryMappedFile.CreateFromFile(
            file, mapName: null, capacity: 0, MemoryMappedFileAccess.Read, HandleInheritability.Inheritable, leaveOpen: true);
        try
        {
            _view = mapping.CreateViewAccessor(0, length, MemoryMappedFileAccess.Read);
        }
        catch (IOException error) when (error.HResult == NoMemory)
        {
            throw new IOException(
                $"There is no room to map a file of {length} bytes; raise the limit on address space (ulimit -v), or build from fewer or shorter keys.", error);
        }

        byte* start = null;
        _view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
        Region = new Region(start + _view.PointerOffset, length);
    }

    public override Region Region { get; }

    /// <summary>
    /// Whether <see cref="Announce"/> may pay for so many mapped bytes. A smaller file is better left to its faults, which read far
    /// ahead and so soon bring it in whole.
    /// </summary>
    public static bool MayOutgrowMemory(long bytes) =>
        bytes >= 16 << 20 && OperatingSystem.IsLinux() && bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4;

    /// <summary>Has Linux start to read these bytes' pages and no others, without waiting. Only a hint: a place outside the region is ignored.</summary>
    public static void Announce(Region mapped, long offset, long length)
    {
        if (length > 0 && offset >= 0 && offset < mapped.Length)
        {
            byte* start = (byte*)Unsafe.AsPointer(ref Unsafe.AsRef(in mapped.AtUnchecked(offset)));
            long intoPage = (long)start & (Environment.SystemPageSize - 1);
            _ = MemoryAdvise(start - intoPage, (nuint)(Math.Min(length, mapped.Length - offset) + intoPage), WillNeedAdvice);
        }
    }

    public override void Dispose()
    {
        MemoryMappedViewAccessor? view = Interlocked.Exchange(ref _view, null);
        view?.SafeMemoryMappedViewHandle.ReleasePointer();
        view?.Dispose();
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int MemoryAdvise(byte* start, nuint length, int advice);
}
