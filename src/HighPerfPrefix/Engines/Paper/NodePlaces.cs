using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Chooses the anchors of a trie and places each node by the nearest, in time linear in the nodes.</summary>
internal static class NodePlaces
{
    // Fitted to words, paths and hashes: a new anchor cuts the depths and offsets of about so many nodes to about so many bits.
    private const int MostNodesServed = 16;
    private const int BitsNearAnAnchor = 3;

    /// <summary>Adds the packed <see cref="NodePlace"/> of each node, in preorder.</summary>
    /// <returns>The bits that they and the anchors' ranks need, but for the code of the widths.</returns>
    public static long Find(CompactedTrie trie, NativeList<ulong> places, BuildContext context)
    {
        using var sizes = new NativeList<Subtree>(trie.NodeCount);
        Measure(trie, sizes, context);

        using var anchorsAbove = new NativeList<(int NameLength, long Start, long End)>();
        (int rankBits, long bits) = (PackedBits.WidthOf((ulong)trie.Keys.Count), 0);
        (int NameLength, long Start, long End) anchor = (0, 0, trie.Keys.Count);
        foreach (TrieNode node in trie.Nodes(context))
        {
            while (anchor.End <= node.FirstKey)
            {
                anchor = anchorsAbove.Pop();
            }

            Subtree size = sizes[places.Count];
            var place = new NodePlace(node.NameLength - anchor.NameLength, node.FirstKey - anchor.Start, size.Keys);
            int savedByEach = PackedBits.WidthOf((ulong)place.Depth) + PackedBits.WidthOf((ulong)place.Offset) - BitsNearAnAnchor;
            if (Math.Min(size.Nodes, MostNodesServed) * savedByEach > rankBits)
            {
                anchorsAbove.Add(anchor);
                anchor = (node.NameLength, node.FirstKey, node.FirstKey + size.Keys);
                (place, bits) = (new NodePlace(Depth: 0, Offset: 0, size.Keys), bits + rankBits);
            }

            ulong word = place.Pack();
            places.Add(word);
            bits += NodePlace.RangeOf(word).RawBits;
        }

        return bits;
    }

    /// <summary>In preorder, a node's next sibling follows its subtree.</summary>
    private static void Measure(CompactedTrie trie, NativeList<Subtree> sizes, BuildContext context)
    {
        for (long index = trie.NodeCount - 1; index >= 0; index--)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            long end = index + 1;
            while (end < trie.NodeCount && trie[end].NameLength > trie[index].NameLength)
            {
                end += sizes[end].Nodes;
            }

            sizes[index] = new Subtree(end - index, (end < trie.NodeCount ? trie[end].FirstKey : trie.Keys.Count) - trie[index].FirstKey);
        }
    }

    private readonly record struct Subtree(long Nodes, long Keys);
}
