using System.Runtime.InteropServices;

namespace HighPerfPrefix.Tests.Support;

/// <summary>Memory between two no-access pages. A read of one byte outside it ends the process.</summary>
internal sealed unsafe partial class GuardedBuffer : IDisposable
{
    private const int NoAccess = 0, ReadWrite = 3, Private = 2;

    private readonly byte* _mapping;
    private readonly int _pageBytes = Environment.SystemPageSize;
    private readonly int _usableBytes;

    public GuardedBuffer(int capacity)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Guard pages are made with mmap.");
        int anonymous = OperatingSystem.IsLinux() ? 0x20 : 0x1000;
        _usableBytes = ((capacity / _pageBytes) + 1) * _pageBytes;
        _mapping = Map(null, MappedBytes, NoAccess, Private | anonymous, descriptor: -1, offset: 0);
        Assert.NotEqual(-1, (nint)_mapping);
        Assert.Equal(0, Protect(_mapping + _pageBytes, (nuint)_usableBytes, ReadWrite));
    }

    private nuint MappedBytes => (nuint)(_usableBytes + (2 * _pageBytes));

    /// <summary>Copies the content so that it touches the upper guard page, or the lower one.</summary>
    public ReadOnlySpan<byte> Place(ReadOnlySpan<byte> content, bool atEnd)
    {
        Span<byte> place = new Span<byte>(_mapping + _pageBytes, _usableBytes).Slice(atEnd ? _usableBytes - content.Length : 0, content.Length);
        content.CopyTo(place);
        return place;
    }

    public void Dispose() => Assert.Equal(0, Unmap(_mapping, MappedBytes));

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial byte* Map(byte* address, nuint length, int protection, int flags, int descriptor, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(byte* address, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(byte* address, nuint length);
}
