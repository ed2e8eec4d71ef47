using System.Buffers.Binary;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>The pages of one file, from the root of its directory down. Each is read, checked and decoded when it is first needed.</summary>
internal sealed class PageTree
{
    private const int SlotShift = 10;
    private const int SlotMask = (1 << SlotShift) - 1;

    private readonly IndexFile _file;
    private readonly PageLimits _limits;
    private readonly PageFetcher _fetcher;
    private readonly ulong _version;

    // A slot for each page by its number, in groups that are made when they are first needed.
    private readonly Page?[]?[] _slots;
    private long _pagesRead;

    public PageTree(IndexFile file, PageCache cache)
    {
        var layout = new LayoutReader(file[SectionType.PagedRoot]);
        Section pages = file.Sections[^1];
        IndexFormatException.ThrowIf(!file.Header.HasFront || pages.Type != SectionType.Pages);
        (_file, Cache, _fetcher) = (file, cache, new PageFetcher(file, pages.Offset));
        _ = PageSizeOf(layout);
        long pageCount = layout.ReadCount(Math.Min(pages.Length / PageFormat.ChecksumBytes, uint.MaxValue));
        _version = layout.ReadWord();
        _limits = new PageLimits(file.Header.KeyCount, pageCount, pages.Length, file.Has(SectionType.Weights), file.Has(SectionType.Values));
        _slots = new Page?[]?[(pageCount >> SlotShift) + 1];
        Root = new Page(layout.ReadArray().AsSpan(), _limits);
        IndexFormatException.ThrowIf(Root.IsLeaf || Root.Ranks != new RankRange(0, file.Header.KeyCount));
    }

    public Page Root { get; }

    public PageCache Cache { get; }

    /// <summary>How often a page was missing from the cache.</summary>
    public long PagesRead => Interlocked.Read(ref _pagesRead);

    /// <summary>The size that a file's pages were cut to, from the start of its root section.</summary>
    public static int PageSizeOf(LayoutReader root)
    {
        int size = (int)root.ReadCount(PageFormat.LargestPage);
        IndexFormatException.ThrowIf(size < PageFormat.SmallestPage);
        return size;
    }

    /// <summary>The page of an entry, if the cache has it. It takes no lock and allocates nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Page? CachedChild(Page parent, int entry) => Cached(parent.ChildNumberOf(entry)) is Page child ? Fitted(child, parent, entry) : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Page ChildPage(Page parent, int entry) => Fitted(Cached(parent.ChildNumberOf(entry)) ?? Load(parent.ChildOf(entry)), parent, entry);

    /// <summary>The page of a level that has a key.</summary>
    public Page PageOf(long rank, int level = 0)
    {
        IndexFormatException.ThrowIf(!Root.Ranks.Contains(rank));
        Page page = Root;
        while (page.Level > level)
        {
            page = ChildPage(page, page.IndexOf(rank));
        }

        return page;
    }

    /// <summary>Whether the page of an entry would have to be asked for now.</summary>
    public bool IsMissing(Page parent, int entry) => Cached(parent.ChildNumberOf(entry)) is null && !_fetcher.IsComing(parent.ChildNumberOf(entry));

    /// <inheritdoc cref="PageFetcher.StartAll"/>
    public void ReadAhead(List<PagePlace> places) => _fetcher.StartAll(places);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Page Load(PagePlace place)
    {
        if (Cached(place.Number) is Page cached)
        {
            return cached;
        }

        // A query that stops waiting leaves the read to the next.
        PageRun run = _fetcher.RunOf(place);
        Waits.For(run.Start());
        try
        {
            // One thread decodes the page, and the others then find it.
            lock (run.Gate)
            {
                return Cached(place.Number) ?? Admit(place, Decode(_fetcher.Wait(run, place), place));
            }
        }
        finally
        {
            _fetcher.Release(run, place.Number);
        }
    }

    /// <summary>Each step goes one level down, to a page that has all the entry's keys. So a search ends, and in bounds, whatever the file holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Page Fitted(Page child, Page parent, int entry)
    {
        RankRange ranks = child.Ranks;
        IndexFormatException.ThrowIf(child.Level != parent.Level - 1 || ranks.Start > parent.RankAt(entry) || ranks.End < parent.RankAt(entry + 1));
        return child;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Page? Cached(long number)
    {
        Page? page = _slots[number >> SlotShift]?[number & SlotMask];
        if (page is { WasUsed: false })
        {
            page.WasUsed = true;
        }

        return page;
    }

    private Page Decode(ReadOnlySpan<byte> stored, PagePlace place)
    {
        Interlocked.Increment(ref _pagesRead);
        ReadOnlySpan<byte> content = stored[..^PageFormat.ChecksumBytes];
        return PageFormat.ChecksumOf(content, place.Offset, _version) == BinaryPrimitives.ReadUInt64LittleEndian(stored[content.Length..])
            ? new Page(content, _limits)
            : throw _file.Mismatch($"its page {place.Number} fails its checksum");
    }

    private Page Admit(PagePlace place, Page page)
    {
        Page?[] slots = LazyInitializer.EnsureInitialized(ref _slots[place.Number >> SlotShift], static () => new Page?[1 << SlotShift]);
        Cache.Admit(slots, (int)(place.Number & SlotMask), page);
        return page;
    }
}
