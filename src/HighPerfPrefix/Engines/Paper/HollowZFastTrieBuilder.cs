using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Writes the layout of a <see cref="HollowZFastTrie"/>, in time linear in the keys' words and the entries.</summary>
internal static class HollowZFastTrieBuilder
{
    /// <summary>Returns false if hashes collide.</summary>
    public static bool TryWrite(LayoutWriter layout, CompactedTrie trie, PrefixHasher hasher, BuildContext context)
    {
        using var innerHandles = new FunctionEntries();
        using var others = new NativeList<ulong>();
        foreach (TrieNode node in trie.Nodes(context))
        {
            var extent = HashedString.Prepare(hasher, trie.ExtentOf(node), out _);
            foreach ((int length, bool isHandle) in new ProbedLengths(node))
            {
                ulong hash = extent.HashOfPrefix((long)length << trie.SymbolShift);
                if (node.IsLeaf || !isHandle)
                {
                    others.Add(hash);
                }
                else
                {
                    innerHandles.Add(hash, node.ExtentLength - length);
                }
            }
        }

        ExitNodeMap.WriteHeader(layout, trie, hasher);
        return RelativeDictionaryBuilder.TryWrite(layout, innerHandles.Hashes, others, context) && innerHandles.TryWriteCompressed(layout, context);
    }
}
