using System.IO.MemoryMappedFiles;
using HighPerfPrefix.Memory;
using Microsoft.Win32.SafeHandles;

namespace HighPerfPrefix.Files;

/// <summary>A whole file, mapped for reading. The mapping holds no file descriptor.</summary>
internal sealed unsafe class MappedFile : MemoryOwner
{
    /// <summary>ENOMEM, which .NET passes on with the system's bare words.</summary>
    private const int NoMemory = 12;

    private MemoryMappedViewAccessor? _view;

    public MappedFile(SafeFileHandle file)
    {
        long length = RandomAccess.GetLength(file);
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

    public override void Dispose()
    {
        MemoryMappedViewAccessor? view = Interlocked.Exchange(ref _view, null);
        view?.SafeMemoryMappedViewHandle.ReleasePointer();
        view?.Dispose();
    }
}
