using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Writes the layout of <see cref="BoundaryRanges"/>. A walk around the trie meets the ends of its nodes in order, so P needs no sorting.</summary>
internal static class BoundaryRangesBuilder
{
    /// <summary>Returns false if hashes collide.</summary>
    public static bool TryWrite(LayoutWriter layout, CompactedTrie trie, MonotoneHashKind kind, PrefixHasher hasher, BuildContext context)
    {
        using var boundaries = new BoundaryList(trie.Keys);
        FindBoundaries(trie, boundaries, context);
        TrieHeader.Write(layout, trie, hasher);
        layout.WriteCount(TrimsNames(trie) ? 1 : 0);
        if (!MonotoneRanks.TryWrite(layout, boundaries, kind, hasher, context))
        {
            return false;
        }

        boundaries.WriteMarks(layout);
        return true;
    }

    /// <summary>Lists the paper's P and b.</summary>
    public static void FindBoundaries(CompactedTrie trie, BoundaryList boundaries, BuildContext context)
    {
        bool isBinary = trie.SymbolShift == 0;
        Stack<TrieNode> open = [];
        foreach (TrieNode node in trie.Nodes(context))
        {
            CloseUpTo(node.NameLength);
            BitString name = trie.NameOf(node);
            if (node.IsRoot)
            {
                // The root's range is known without a lookup, but its own key must be counted.
                if (node.IsKey)
                {
                    boundaries.Add(node.FirstKey, name, marked: true);
                }
            }
            else if (isBinary)
            {
                boundaries.Add(node.FirstKey, TrimsNames(trie) ? name.TrimZeros() : name, marked: node.IsKey);
                open.Push(node);
            }
            else
            {
                // Here a marked name means a leaf, so an inner node counts its own key at a string that is no name.
                boundaries.Add(node.FirstKey, name, marked: node.IsLeaf);
                if (!node.IsLeaf)
                {
                    boundaries.Add(node.FirstKey, node.IsKey ? name.AppendZero() : name, marked: node.IsKey);
                    open.Push(node);
                }
            }
        }

        CloseUpTo(nameLength: 0);

        void CloseUpTo(int nameLength)
        {
            while (open.TryPeek(out TrieNode node) && node.NameLength >= nameLength)
            {
                BitString end = trie.NameOf(open.Pop()).Successor(trimsBits: isBinary);
                if (!end.IsEmpty)
                {
                    boundaries.Add(node.FirstKey, end, marked: false);
                }
            }
        }
    }

    // Trimming would confuse the keys 1 and 10. With wider symbols it would hide which names are leaves.
    private static bool TrimsNames(CompactedTrie trie) => trie.SymbolShift == 0 && trie.IsPrefixFree;
}
