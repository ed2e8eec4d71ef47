using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Writes the layout of <see cref="AnchoredRanges"/>, in time linear in the keys' words.</summary>
internal static class AnchoredRangesBuilder
{
    /// <summary>Takes the places from <see cref="NodePlaces"/>. Returns false if hashes collide.</summary>
    public static bool TryWrite(LayoutWriter layout, CompactedTrie trie, NativeList<ulong> places, PrefixHasher hasher, BuildContext context)
    {
        using var names = new NativeList<ulong>(trie.NodeCount);
        context.ForRanges(trie.NodeCount, BuildContext.KeysPerReport, (start, end) =>
        {
            for (long index = start; index < end; index++)
            {
                names[index] = HashedString.HashOnce(hasher, trie.NameOf(trie[index]));
            }
        });

        using var anchors = new FunctionEntries();
        for (long index = 0; index < trie.NodeCount; index++)
        {
            if (NodePlace.Unpack(places[index]).Depth == 0)
            {
                anchors.Add(names[index], trie[index].FirstKey);
            }
        }

        TrieHeader.Write(layout, trie, hasher);
        layout.WriteCount(trie.Keys.Count);
        return CompressedFunctionBuilder.TryWrite(layout, names, places, NodePlace.RangeOf, context) && anchors.TryWriteStatic(layout, context);
    }
}
