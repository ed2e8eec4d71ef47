using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>Writes the two sections of a <see cref="BlockedEngine"/>, in time linear in the keys' bytes.</summary>
internal static class BlockedEngineBuilder
{
    public static void Write(EngineSections sections, PackedKeyStore keys, int fingerprintBits, BuildContext context)
    {
        using var trie = new BlockTrieBuilder(keys);
        trie.Build(context);
        HandleTableBuilder.Write(sections.Add(SectionType.BlockedHandles), trie, fingerprintBits, context);
        sections.Add(SectionType.BlockedRecords).WriteArray(trie.Records.Region);
    }
}
