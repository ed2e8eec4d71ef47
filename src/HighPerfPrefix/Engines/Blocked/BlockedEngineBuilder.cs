using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Keys;

namespace HighPerfPrefix.Engines.Blocked;

/// <summary>Writes the two sections of a <see cref="BlockedEngine"/>, in time linear in the keys' bytes.</summary>
internal static class BlockedEngineBuilder
{
    public static void Write(EngineSections sections, PackedKeyStore keys, int fingerprintBits, BuildContext context)
    {
        BlockTrieBuilder trie = sections.Keep(new BlockTrieBuilder(keys, context));
        trie.Build();
        HandleTableBuilder.Write(sections.Add(SectionType.BlockedHandles), trie, fingerprintBits, context);
        sections.AddArray(SectionType.BlockedRecords, trie.Records.Region);
    }
}
