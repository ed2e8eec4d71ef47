using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>
/// The engine for a file that is not in memory: the keys in compressed pages, under a directory that is the top of their trie.
/// A count reads at most one page, and none if the prefix has more keys than a page holds.
/// </summary>
/// <remarks>
/// A subtree that fits a page is <em>light</em>, and any other <em>heavy</em>. A <em>segment</em> is a run of light children of one heavy node,
/// within one page. Its entry in the directory is the node's string and the first child's byte. So if two entries start with a prefix,
/// the prefix ends on a heavy node and its keys are exactly theirs. Otherwise they all lie in one segment. The entries are a sorted
/// set too, so a large directory is cut into pages by the same rule, and a search treats every level alike.
/// </remarks>
internal sealed partial class PagedEngine(PageTree tree) : Engine(tree.Root.Ranks.End)
{
    public PageTree Tree => tree;

    public override RankRange Locate(ReadOnlySpan<byte> prefix, KeyStore keys) => LocateWeak(prefix) is { IsEmpty: false } ranks ? ranks : default;

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix)
    {
        RankRange ranks;
        for (Page page = tree.Root; Narrow(page, prefix, out ranks) is >= 0 and int entry;)
        {
            page = tree.ChildPage(page, entry);
        }

        return ranks;
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix, out bool isProven)
    {
        isProven = true;
        return LocateWeak(prefix);
    }

    public override long? Find(ReadOnlySpan<byte> key, KeyStore keys) => Place(key, keys) is { IsKey: true } place ? place.Rank : null;

    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys)
    {
        for (Page page = tree.Root; ;)
        {
            Finding found = page.Strings.Find(text);
            int entry = found.EqualsText ? found.Index : found.Index - 1;

            // A text that an entry goes on from comes just before that entry's keys.
            if (page.IsLeaf || entry < 0 || found is { StartsWithText: true, EqualsText: false })
            {
                return new Placement(page.RankAt(found.Index), found.EqualsText);
            }

            page = tree.ChildPage(page, entry);
        }
    }

    public override ReadOnlySpan<byte> KnownStartOfKey(long rank, Span<byte> room)
    {
        Page page = tree.PageOf(rank, level: 1);
        int entry = page.IndexOf(rank);
        return page.RankAt(entry) == rank ? page.Strings.Spell(entry, room) : [];
    }

    public override bool Walk<TAutomaton, TState>(ReadOnlySpan<byte> prefix, in TAutomaton automaton, KeyStore keys, ref WalkSlice<TState> slice) =>
        new PageWalk<TAutomaton, TState>(tree, automaton, prefix.Length, LocateWeak(prefix)).Run(ref slice);

    /// <summary>Returns the entry whose page has the keys with a prefix, or -1 if this page tells their ranks. Empty ranks start at the prefix's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Narrow(Page page, ReadOnlySpan<byte> prefix, out RankRange ranks)
    {
        (int first, bool isFound, _) = page.Strings.Find(prefix);
        int end = isFound ? page.Strings.EndOfRun(first, prefix.Length, page.Strings.Count) : first;
        ranks = page.RanksOf(first, end);
        return page.IsLeaf || end - first > 1 ? -1 : end - 1;
    }
}
