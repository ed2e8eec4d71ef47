using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Files;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Format;

/// <summary>
/// The start of a file that is read by ranges: its header, a copy of its section table, and every section but the last. One read
/// brings all that, and tells a reader where everything else is.
/// </summary>
internal static class FileFront
{
    /// <summary>What a reader asks for before it knows anything. A writer keeps the front within it where it can.</summary>
    public const int FirstReadBytes = 64 << 10;

    /// <summary>The copy is the first section. It has room for this many rows of the others, and zeros after the last.</summary>
    public const int MaxRows = 12;

    public const int CopyBytes = MaxRows * Section.SizeInBytes;

    private const int BytesPerRead = 1 << 22;

    public static bool IsStartOfOne(ReadOnlySpan<byte> start) =>
        start.Length >= FileHeader.SizeInBytes && MemoryMarshal.Read<FileHeader>(start) is { Magic: FileHeader.ExpectedMagic, HasFront: true };

    /// <summary>The whole table, or none if there is no room for it. The copy cannot hold its own row, which follows from it.</summary>
    public static Section[] TableOf(in FileHeader header, Region content)
    {
        if (content.Length < FileHeader.SizeInBytes + CopyBytes || header.SectionCount is 0 or > MaxRows + 1)
        {
            return [];
        }

        ReadOnlySpan<byte> copy = content.Bytes(FileHeader.SizeInBytes, CopyBytes);
        return [RowOf(copy), .. MemoryMarshal.Cast<byte, Section>(copy)[..((int)header.SectionCount - 1)]];
    }

    public static Section RowOf(ReadOnlySpan<byte> copy) =>
        new(SectionType.TableCopy, Flags: 0, FileHeader.SizeInBytes, CopyBytes, XxHash3.HashToUInt64(copy));

    /// <summary>Where the front ends, by the first read. A damaged table gives 0, and is left for the reader to refuse.</summary>
    public static long LengthOf(Region firstRead, long fileBytes)
    {
        FileHeader header = firstRead.Read<FileHeader>(0);
        Section[] table = TableOf(header, firstRead);
        return table is [.., Section last] && header.ComputeChecksum(table) == header.Checksum ? Math.Min(last.Offset, fileBytes) : 0;
    }

    /// <summary>The first read of a local file, and whatever of the front it did not reach.</summary>
    public static NativeList<byte> Complete(ReadOnlySpan<byte> firstRead, ByteSource source)
    {
        var front = new NativeList<byte>();
        try
        {
            front.AddRange(firstRead);
            long end = LengthOf(front.Region, source.Length);
            while (front.Count < end)
            {
                byte[] piece = new byte[Math.Min(end - front.Count, BytesPerRead)];
                source.ReadAsync(front.Count, piece, CancellationToken.None).GetAwaiter().GetResult();
                front.AddRange(piece);
            }

            return front;
        }
        catch
        {
            front.Dispose();
            throw;
        }
    }
}
