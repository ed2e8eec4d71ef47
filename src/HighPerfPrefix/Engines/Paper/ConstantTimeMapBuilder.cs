using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Writes the layout of a <see cref="ConstantTimeMap"/>, in time linear in the keys' words and the entries.</summary>
internal static class ConstantTimeMapBuilder
{
    /// <summary>So few prefixes, as in a word list, take no more space in F than some of them and all of G do.</summary>
    private const int FewPrefixesPerKey = 3;

    /// <summary>Returns false if hashes collide.</summary>
    public static bool TryWrite(LayoutWriter layout, CompactedTrie trie, int levels, PrefixHasher hasher, BuildContext context)
    {
        bool storesAll = levels == ConstantTimeLevels.Default && CountPrefixes(trie, context) <= FewPrefixesPerKey * trie.Keys.Count;
        (PrefixGrid shallow, PrefixGrid deep) = storesAll
            ? PrefixGrid.EveryLength
            : PrefixGrid.For(trie.Keys.Count, ((trie.Keys.AverageLength() - 1) >> trie.SymbolShift) + 1, levels);
        using var pastName = new FunctionEntries();
        using var skips = new FunctionEntries();
        foreach (TrieNode node in trie.Nodes(context).Where(node => !node.IsRoot))
        {
            var extent = HashedString.Prepare(hasher, trie.ExtentOf(node), out _);
            if (!storesAll)
            {
                skips.Add(
                    extent.HashOfPrefix((long)node.NameLength << trie.SymbolShift),
                    node.IsLeaf ? ConstantTimeMap.Leaf : node.ExtentLength - node.NameLength + 1);
            }

            for (int length = node.NameLength; length <= Math.Min(node.ExtentLength, trie.LongestName); length = Next(length))
            {
                pastName.Add(extent.HashOfPrefix((long)length << trie.SymbolShift), length - node.NameLength);
            }
        }

        ExitNodeMap.WriteHeader(layout, trie, hasher);
        shallow.Write(layout);
        deep.Write(layout);
        return pastName.TryWriteCompressed(layout, context) && skips.TryWriteCompressed(layout, context);

        int Next(int length) => length < deep.Origin ? Math.Min(shallow.Next(length), deep.Origin) : deep.Next(length);
    }

    private static long CountPrefixes(CompactedTrie trie, BuildContext context) =>
        trie.Nodes(context).Where(node => !node.IsRoot).Sum(node => Math.Min(node.ExtentLength, trie.LongestName) - node.NameLength + 1L);
}
