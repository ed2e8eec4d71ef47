namespace HighPerfPrefix.Engines.Paged;

// Many queries at once.
internal sealed partial class PagedEngine
{
    /// <summary>The queries that miss the cache wait together, and then go on in the order of their pages. So each page is read once for all.</summary>
    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs)
    {
        List<Waiting>? waiting = null;
        for (int query = 0; query < ranges.Length; query++)
        {
            Descend(tree.Root, prefixes[first + query], query, ranges, ref waiting);
        }

        while (waiting is { } round)
        {
            waiting = null;
            round.Sort(static (one, other) => one.Place.Number.CompareTo(other.Place.Number));
            tree.ReadAhead([.. round.Select(each => each.Place).Distinct()]);
            foreach ((Page parent, int entry, int query) in round)
            {
                Descend(tree.ChildPage(parent, entry), prefixes[first + query], query, ranges, ref waiting);
            }
        }

        return ulong.MaxValue;
    }

    /// <summary>Takes a query as far as the cache allows.</summary>
    private void Descend(Page page, ReadOnlySpan<byte> prefix, int query, Span<RankRange> ranges, ref List<Waiting>? waiting)
    {
        while (Narrow(page, prefix, out ranges[query]) is >= 0 and int entry)
        {
            if (tree.CachedChild(page, entry) is not Page child)
            {
                (waiting ??= []).Add(new Waiting(page, entry, query));
                return;
            }

            page = child;
        }
    }

    private readonly record struct Waiting(Page Parent, int Entry, int Query)
    {
        public PagePlace Place => Parent.ChildOf(Entry);
    }
}
