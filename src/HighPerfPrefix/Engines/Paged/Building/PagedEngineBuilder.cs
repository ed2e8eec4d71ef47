using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Engines.Paged.Building;

/// <summary>How large pages are before they are packed, and the root after.</summary>
internal sealed record PageSizes(int Page, int PackedRoot)
{
    /// <summary>It leaves room in the first read for the header and the small sections.</summary>
    public const int DefaultRoot = FileFront.FirstReadBytes - (4 << 10);
}

/// <summary>Builds a <see cref="PagedEngine"/>, level by level from the keys up. Only eight bytes for each page stay in memory.</summary>
internal static class PagedEngineBuilder
{
    /// <summary>A level with more bytes than so many roots is not worth packing to see if it fits.</summary>
    private const int BestPackingRatio = 16;

    public static void Write(EngineSections sections, PackedKeyStore keys, PayloadWriter? payloads, PageSizes sizes, BuildContext context)
    {
        PageSpool pages = sections.Keep(new PageSpool(context));
        byte[]? root = null;
        for (Level level = new KeyLevel(keys, payloads); root is null;)
        {
            Spool<Entry> entries = sections.Keep(new Spool<Entry>(context.ScratchFolder));
            long bytesBelow = WritePages(level, sizes.Page, pages, entries, context);
            level = new DirectoryLevel(level.Number + 1, entries, pages, keys, payloads);
            long bytes = SizeOf(level);

            // Every node of a chain such as a, aa, aaa is heavy. A level that hardly shrinks is the root however large it is.
            bool mustDo = level.Count <= 1 || 2 * bytes > bytesBelow;
            root = mustDo || bytes <= (long)BestPackingRatio * sizes.PackedRoot ? pages.PackRoot(level) : null;
            root = mustDo || root?.Length <= sizes.PackedRoot ? root : null;
        }

        LayoutWriter layout = sections.Add(SectionType.PagedRoot);
        layout.WriteCount(sizes.Page);
        layout.WriteCount(pages.Count);
        layout.WriteWord(pages.Version);
        layout.WriteArray(root);
        sections.Add(SectionType.Pages, pages.WriteTo);
    }

    /// <summary>Writes a level's pages and lists its segments. Returns about the bytes that it had before packing.</summary>
    private static long WritePages(Level level, int pageSize, PageSpool pages, Spool<Entry> entries, BuildContext context)
    {
        (long pageStart, long pageBytes, long total) = (0, 0, 0);
        foreach (Segment segment in PageCutter.Cut(level, pageSize))
        {
            if (segment is { StartsPage: true, Start: > 0 })
            {
                context.Report(BuildPhase.Indexing, level.RankAt(segment.Start), level.RankAt(level.Count));
                pages.Add(level, pageStart, segment.Start, pageBytes);
                (pageStart, pageBytes) = (segment.Start, 0);
            }

            int length = Math.Min(segment.Depth + 1, level.LengthAt(segment.Start));
            entries.Add(new Entry(level.RankAt(segment.Start), length, level.SharedAt(segment.Start), pages.Count, HeaviestOf(level, segment)));
            (pageBytes, total) = (pageBytes + segment.Bytes, total + segment.Bytes);
        }

        if (level.Count > 0)
        {
            pages.Add(level, pageStart, level.Count, pageBytes);
        }

        pages.Flush();
        entries.Finish();
        context.Report(BuildPhase.Indexing, level.RankAt(level.Count), level.RankAt(level.Count));
        return total;
    }

    private static long HeaviestOf(Level level, Segment segment)
    {
        long heaviest = 0;
        for (long index = segment.Start; level.HasWeights && index < segment.End; index++)
        {
            heaviest = Math.Max(heaviest, level.HeaviestAt(index));
        }

        return heaviest;
    }

    private static long SizeOf(Level level)
    {
        long bytes = 0;
        for (long index = 0; index < level.Count; index++)
        {
            bytes += level.SizeAt(index);
        }

        return bytes;
    }
}
