using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Stores;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>
/// The paper's weak prefix search: an exit node map and then a range locator, which share one pass of hashing.
/// The <c>zfast</c> and <c>constant-time</c> engines differ in the map, and where the locator is the paper's, in its monotone hash.
/// </summary>
internal sealed class PaperEngine : Engine
{
    // Only an index of bytes ranks strings that start no key.
    private readonly HollowTrie? _hollowTrie;

    public PaperEngine(IndexFile file)
        : base(file.Header.KeyCount)
    {
        ExitNodes = file.Has(SectionType.ZfastExits)
            ? new HollowZFastTrie(new LayoutReader(file[SectionType.ZfastExits]))
            : new ConstantTimeMap(new LayoutReader(file[SectionType.ConstantTimeExits]));
        bool isAnchored = file.Has(SectionType.NodeAnchors);
        Locator = new RangeLocator(new LayoutReader(file[isAnchored ? SectionType.NodeAnchors : SectionType.NodeRanges]), isAnchored);
        IndexFormatException.ThrowIf(
            Locator.KeyCount != KeyCount || Locator.Hasher.Seed != ExitNodes.Hasher.Seed || Locator.SymbolShift != ExitNodes.SymbolShift);
        _hollowTrie = file.Has(SectionType.HollowTrie) ? new HollowTrie(new LayoutReader(file[SectionType.HollowTrie]), KeyCount) : null;
    }

    public ExitNodeMap ExitNodes { get; }

    public RangeLocator Locator { get; }

    /// <summary>The two halves of the search, made ready for the callers of the index that owns the file.</summary>
    public (ExitNodeMap Trie, RangeLocator Locator) ExposeParts(StoredStructure index)
    {
        (SectionType section, SectionType savedAs) = ExitNodes is HollowZFastTrie
            ? (SectionType.ZfastExits, SectionType.HollowZFastTrie)
            : (SectionType.ConstantTimeExits, SectionType.ConstantTimeMap);
        index.ExposePart(ExitNodes, section, savedAs);
        (section, savedAs) = Locator.Ranges is AnchoredRanges
            ? (SectionType.NodeAnchors, SectionType.AnchoredRangeLocator)
            : (SectionType.NodeRanges, SectionType.RangeLocator);
        index.ExposePart(Locator, section, savedAs);
        return (ExitNodes, Locator);
    }

    public override RankRange LocateWeak(ReadOnlySpan<byte> prefix) => LocateWeak(new BitString(prefix));

    public RankRange LocateWeak(BitString prefix)
    {
        var text = HashedString.Prepare(ExitNodes.Hasher, prefix, out _);
        return Locator.Ranges.Find(text, (long)ExitNodes.Find(text) << ExitNodes.SymbolShift);
    }

    public override ulong LocateWeak(in KeyBatch prefixes, int first, Span<RankRange> ranges, bool wantsProofs)
    {
        Span<Excerpt> excerpts = (stackalloc Excerpt[GroupSize])[..ranges.Length];
        Span<int> nameLengths = stackalloc int[GroupSize];
        var texts = new HashedBatch(ExitNodes.Hasher, prefixes, first, (stackalloc PrefixHashes[GroupSize])[..ranges.Length], excerpts);
        ExitNodes.Find(texts, excerpts, nameLengths);
        for (int i = 0; i < excerpts.Length; i++)
        {
            excerpts[i] = texts.Prefix(excerpts[i], (long)nameLengths[i] << ExitNodes.SymbolShift);
        }

        Locator.Ranges.Find(texts, excerpts, ranges);
        return 0;
    }

    public override Placement Place(ReadOnlySpan<byte> text, KeyStore keys) => _hollowTrie?.Place(text, keys) ?? PlaceByBinarySearch(text, keys);

    /// <summary>The weak answer is of no use: to learn whether it is right would take a second read.</summary>
    public override Placement Place(ReadOnlySpan<byte> text, RankRange weak, KeyStore keys) => Place(text, keys);
}
