using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Which of the paper's two engines to build, over keys of which alphabet, and on symbols of how many bits its trie branches.</summary>
internal readonly record struct PaperSettings(bool IsZFast, int ConstantTimeLevels, Alphabet Alphabet, int SymbolBits, bool? UsesAnchors);

/// <summary>Writes the sections of a <see cref="PaperEngine"/>. A collision in either part reseeds both, since they share their hashes.</summary>
internal static class PaperEngineBuilder
{
    /// <summary>Anchors can take log n bits a key, as on a chain. Past a constant, the paper's locator keeps the paper's bound on space.</summary>
    private const int MaxAnchorBitsPerKey = 16;

    public static void Write(EngineSections sections, PackedKeyStore keys, PaperSettings settings, BuildContext context)
    {
        Write(sections, new StoredKeys(keys), settings, context);
        if (settings.Alphabet == Alphabet.Bytes)
        {
            HollowTrieBuilder.Write(sections.Add(SectionType.HollowTrie), keys, context);
        }
    }

    public static void Write(EngineSections sections, SortedStrings keys, PaperSettings settings, BuildContext context)
    {
        context.Report(BuildPhase.Indexing, 0, keys.Count);
        using var trie = new CompactedTrie(keys, TrieHeader.ShiftOf(settings.SymbolBits), context);
        context.Report(BuildPhase.Indexing, keys.Count, keys.Count);

        bool isZFast = settings.IsZFast;
        LayoutWriter exits = sections.Add(isZFast ? SectionType.ZfastExits : SectionType.ConstantTimeExits);
        using var places = new NativeList<ulong>();
        bool isAnchored = TryPlaceNodes(trie, places, settings, context);
        LayoutWriter ranges = sections.Add(isAnchored ? SectionType.NodeAnchors : SectionType.NodeRanges);
        Seeds.TryUntil(hasher =>
        {
            exits.Clear();
            ranges.Clear();
            context.Report(BuildPhase.Checking, 0, keys.Count);
            bool hasExits = isZFast
                ? HollowZFastTrieBuilder.TryWrite(exits, trie, hasher, context)
                : ConstantTimeMapBuilder.TryWrite(exits, trie, settings.ConstantTimeLevels, hasher, context);
            context.Advance(keys.Count / 2);
            return hasExits && (isAnchored
                ? AnchoredRangesBuilder.TryWrite(ranges, trie, places, hasher, context)
                : BoundaryRangesBuilder.TryWrite(ranges, trie, isZFast ? MonotoneHashKind.ZFast : MonotoneHashKind.ConstantTime, hasher, context));
        });
        context.Report(BuildPhase.Checking, keys.Count, keys.Count);
    }

    /// <summary>Whether the locator gets anchors. On bits or tokens, they can take far more space than the paper's locator.</summary>
    private static bool TryPlaceNodes(CompactedTrie trie, NativeList<ulong> places, PaperSettings settings, BuildContext context) =>
        (settings.UsesAnchors ?? settings.SymbolBits == 8)
        && (NodePlaces.Find(trie, places, context) <= MaxAnchorBitsPerKey * trie.Keys.Count || settings.UsesAnchors is true);

    private sealed class StoredKeys(PackedKeyStore keys) : SortedStrings
    {
        public override long Count => keys.Count;

        public override BitString this[long rank] => new(keys[rank]);
    }
}
