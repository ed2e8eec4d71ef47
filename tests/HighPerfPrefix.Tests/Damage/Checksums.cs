using System.IO.Hashing;
using System.Runtime.InteropServices;
using HighPerfPrefix.Engines.Paged;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Tests.Damage;

internal static class Checksums
{
    /// <summary>Makes every checksum agree with whatever the file now holds, as someone who forges a file would.</summary>
    public static void Recompute(Span<byte> file)
    {
        FileHeader header = file.Length < FileHeader.SizeInBytes ? default : MemoryMarshal.Read<FileHeader>(file);
        bool hasCommits = header is { HasChanges: true, FileBytes: >= FileHeader.SizeInBytes } && header.FileBytes <= file.Length - CommitSlots.SizeInBytes;
        Recompute(hasCommits ? file[..(int)header.FileBytes] : file, isNested: false);
        if (hasCommits)
        {
            RecomputeInCommits(file[(int)header.FileBytes..], MemoryMarshal.Read<FileHeader>(file));
        }
    }

    // The log ends before the first record that is empty or does not fit.
    private static void RecomputeInCommits(Span<byte> tail, FileHeader header)
    {
        var log = new CommitLog(header);
        for (Span<byte> rest = tail[CommitSlots.SizeInBytes..];
            MemoryMarshal.TryRead(rest, out int length) && length > 0 && length <= rest.Length - CommitLog.FrameBytes;
            rest = rest[log.Newest.Length..])
        {
            log = log.Then(rest.Slice(sizeof(int), length));
            log.Newest.CopyTo(rest);
        }

        MemoryMarshal.Write(tail, new CommitSlots(log.SlotIn(header), log.SlotIn(header)));
    }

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
        (bool Weights, bool Values) payloads = default;
        ulong version = 0;
        foreach (ref Section section in table)
        {
            if (section is { Offset: >= 0, Length: >= 0 } && section.Length <= file.Length - section.Offset)
            {
                Span<byte> content = file.Slice((int)section.Offset, (int)section.Length);
                if (section.Type == SectionType.TableValues && !isNested)
                {
                    RecomputeInColumns(content);
                }

                if (section.Type == SectionType.PagedRoot && content.Length >= 3 * sizeof(ulong))
                {
                    version = MemoryMarshal.Cast<byte, ulong>(content)[2];
                }

                payloads = (payloads.Weights || section.Type == SectionType.Weights, payloads.Values || section.Type == SectionType.Values);
                if (section.Type == SectionType.Pages)
                {
                    RecomputeInPages(content, version, payloads.Weights, payloads.Values);
                }

                section = section with { Checksum = XxHash3.HashToUInt64(content) };
            }
        }

        if (table is [{ Type: SectionType.TableCopy }, ..] and { Length: <= FileFront.MaxRows + 1 }
            && file.Length >= FileHeader.SizeInBytes + FileFront.CopyBytes)
        {
            Span<byte> copy = file.Slice(FileHeader.SizeInBytes, FileFront.CopyBytes);
            MemoryMarshal.AsBytes(table[1..]).CopyTo(copy);
            table[0] = FileFront.RowOf(copy);
        }

        header.Checksum = header.ComputeChecksum(table);
    }

    // A page's own numbers tell where it ends. Those after one that makes no sense keep their checksums.
    private static void RecomputeInPages(Span<byte> pages, ulong version, bool hasWeights, bool hasValues)
    {
        try
        {
            for (int start = 0, end; start < pages.Length; start = end + PageFormat.ChecksumBytes)
            {
                var page = new PageReader(pages[start..]);
                (long level, _, _) = (page.ReadNumber(), page.ReadNumber(), page.ReadNumber());
                for (int streams = 1 + (hasWeights ? 1 : 0) + (level > 0 || hasValues ? 1 : 0); streams > 0; streams--)
                {
                    (_, long stored) = (page.ReadNumber(), page.ReadNumber());
                    IndexFormatException.ThrowIf(stored > page.Remaining - PageFormat.ChecksumBytes);
                    page = new PageReader(pages[^(page.Remaining - (int)stored)..]);
                }

                end = pages.Length - page.Remaining;
                MemoryMarshal.Write(pages[end..], PageFormat.ChecksumOf(pages[start..end], start, version));
            }
        }
        catch (IndexFormatException)
        {
        }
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
