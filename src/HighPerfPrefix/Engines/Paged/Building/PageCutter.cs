namespace HighPerfPrefix.Engines.Paged.Building;

/// <summary>A run of light children of one heavy node, within one page.</summary>
/// <param name="Start">Its first string.</param>
/// <param name="End">The string after its last.</param>
/// <param name="Depth">The length of the node's string.</param>
/// <param name="Bytes">About what it takes in a page.</param>
/// <param name="StartsPage">Whether a page ends before it.</param>
internal readonly record struct Segment(long Start, long End, int Depth, long Bytes, bool StartsPage);

/// <summary>
/// Cuts a level into pages and segments, in one pass that looks a page ahead. A page ends only before a light child of a heavy node,
/// so no light subtree lies in two.
/// </summary>
/// <remarks>A subtree's first string does not count towards its size. So one long string is light, and so are a few that share a long start.</remarks>
internal static class PageCutter
{
    public static IEnumerable<Segment> Cut(Level level, int pageSize)
    {
        Segment? open = null;
        for (long start = 0, filled = 0; start < level.Count;)
        {
            (long end, int depth, long bytes) = LightChildAt(level, start, pageSize);
            bool startsPage = start == 0 || filled + bytes > pageSize;
            filled = (startsPage ? 0 : filled) + bytes;
            if (open is Segment same && !startsPage && depth == same.Depth && level.SharedAt(start) == depth)
            {
                open = same with { End = end, Bytes = same.Bytes + bytes };
            }
            else
            {
                if (open is Segment last)
                {
                    yield return last;
                }

                open = new Segment(start, end, depth, bytes, startsPage);
            }

            start = end;
        }

        if (open is not null)
        {
            yield return open.Value;
        }
    }

    /// <summary>The largest light subtree that starts with a string: its end, the depth of its heavy parent, and its size.</summary>
    private static (long End, int Depth, long Bytes) LightChildAt(Level level, long start, int pageSize)
    {
        // The strings so far share `depth` bytes, and the first child of that node ends at `end`.
        (int outside, long first) = (level.SharedAt(start), level.SizeAt(start));
        (long end, int depth, long bytes) = (start + 1, int.MaxValue, 0);
        for (long next = start + 1, total = 0; ; next++)
        {
            int shared = next < level.Count ? level.SharedAt(next) : 0;
            if (shared <= outside)
            {
                return (next, outside, first + total);
            }

            (end, depth, bytes) = shared < depth ? (next, shared, total) : (end, depth, bytes);
            if ((total += level.SizeAt(next)) > pageSize)
            {
                return (end, depth, first + bytes);
            }
        }
    }
}
