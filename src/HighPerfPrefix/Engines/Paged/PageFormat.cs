using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>The numbers that the reader and the writer of pages share.</summary>
internal static class PageFormat
{
    public const int SmallestPage = 64;
    public const int DefaultPage = 32 << 10;
    public const int LargestPage = 1 << 20;

    /// <summary>A longer stream is stored as it is, so that no file can inflate to more than this.</summary>
    public const int MaxInflated = 4 << 20;

    /// <summary>Each level has at most half the bytes of the one below.</summary>
    public const int MaxLevel = 64;

    public const int ChecksumBytes = sizeof(ulong);

    // In a stream of strings, each byte below 32 is a marker. One below LongDrop starts a string, and says how many bytes of the last to drop.
    public const byte LongDrop = 30;
    public const byte Escape = 31;

    /// <summary>It depends on the page's place and on every page of its file, so a page that was moved or is of another version fails too.</summary>
    public static ulong ChecksumOf(ReadOnlySpan<byte> page, long offset, ulong version) =>
        XxHash3.HashToUInt64(page, (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes([version, (ulong)offset])));
}

/// <summary>Where a page lies among the file's pages, and which level it must be of.</summary>
internal readonly record struct PagePlace(long Number, long Offset, int Length, int Level)
{
    public long End => Offset + Length;
}
