using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Builds one structure over the trie of a caller's keys, outside any index.</summary>
internal static class StandalonePart
{
    public static void Write(LayoutWriter layout, KeyBatch keys, int symbolBits, BuildContext context, Func<CompactedTrie, PrefixHasher, bool> tryWrite)
    {
        int symbolShift = TrieHeader.ShiftOf(symbolBits);
        using var strings = StringList.CopyOf(keys);
        using var trie = new CompactedTrie(strings, symbolShift, context);
        Seeds.TryUntil(hasher =>
        {
            layout.Clear();
            return tryWrite(trie, hasher);
        });
    }
}
