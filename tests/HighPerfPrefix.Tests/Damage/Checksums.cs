using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Tests.Damage;

internal static class Checksums
{
    /// <summary>Makes every checksum agree with whatever the file now holds, as someone who forges a file would.</summary>
    public static void Recompute(Span<byte> file) => Recompute(file, isNested: false);

    private static void Recompute(Span<byte> file, bool isNested)
    {
        if (file.Length < FileHeader.SizeInBytes)
        {
            return;
        }

        ref FileHeader header = ref MemoryMarshal.AsRef<FileHeader>(file);
        long tableBytes = header.SectionCount * (long)Section.SizeInBytes;
        if (tableBytes > file.Length - FileHeader.SizeInBytes)
        {
            return;
        }

        Span<Section> table = MemoryMarshal.Cast<byte, Section>(file[^(int)tableBytes..]);
        foreach (ref Section section in table)
        {
            if (section is { Offset: >= 0, Length: >= 0 } && section.Length <= file.Length - section.Offset)
            {
                Span<byte> content = file.Slice((int)section.Offset, (int)section.Length);
                if (section.Type == SectionType.TableValues && !isNested)
                {
                    RecomputeInColumns(content);
                }

                section = section with { Checksum = XxHash3.HashToUInt64(content) };
            }
        }

        header.Checksum = header.ComputeChecksum(table);
    }

    // Each column of a table is a whole index file.
    private static void RecomputeInColumns(Span<byte> section)
    {
        for (; section.Length >= FileHeader.SizeInBytes; section = section[FileHeader.SectionAlignmentBytes..])
        {
            if (MemoryMarshal.Read<FileHeader>(section) is { Magic: FileHeader.ExpectedMagic, FileBytes: >= 0 and long length } && length <= section.Length)
            {
                Recompute(section[..(int)length], isNested: true);
            }
        }
    }
}
