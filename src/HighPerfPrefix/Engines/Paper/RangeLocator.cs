using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// The second half of a weak prefix search: from the name of a node in the keys' compacted trie to the ranks of the
/// keys under it. The locator holds no key.
/// </summary>
/// <remarks>
/// <see cref="Build"/> makes the locator of "Fast Prefix Search in Little Space", whose space and time are those of its
/// <see cref="MonotoneHashKind"/>. An index of bytes usually holds a faster one, which takes two look-ups.
/// </remarks>
/// <example>
/// <code>
/// var keys = new KeyBatch("julyjunemarchmay"u8, [0, 4, 8, 13, 16]);
/// using ExitNodeMap map = HollowZFastTrie.Build(keys);
/// using RangeLocator locator = RangeLocator.Build(keys);
///
/// ReadOnlySpan&lt;byte> prefix = "ma"u8;
/// ReadOnlySpan&lt;byte> name = prefix[..map.NameLength(prefix)];
/// Console.WriteLine(locator.Locate(name)); // [2, 4)
/// </code>
/// </example>
public sealed class RangeLocator : StoredStructure
{
    internal RangeLocator(LayoutReader layout, bool isAnchored)
    {
        (Hasher, SymbolShift) = TrieHeader.Read(layout);
        Ranges = isAnchored ? new AnchoredRanges(layout, SymbolShift) : new BoundaryRanges(layout, SymbolShift);
    }

    /// <summary>The number of keys.</summary>
    public long KeyCount => Ranges.KeyCount;

    /// <summary>The bits in a symbol of the trie: 1, 8, 16 or 32.</summary>
    public int SymbolBits => 1 << SymbolShift;

    internal PrefixHasher Hasher { get; }

    internal int SymbolShift { get; }

    internal NodeRanges Ranges { get; }

    /// <summary>Builds the locator in memory.</summary>
    /// <param name="keys">Distinct keys in unsigned byte order.</param>
    /// <param name="symbolBits">The bits in a symbol: 1, 8, 16 or 32.</param>
    /// <param name="kind">The monotone hash to build it on.</param>
    /// <param name="maxThreads">The most threads to use. It does not change the result.</param>
    /// <param name="cancellationToken">Stops the build.</param>
    /// <exception cref="ArgumentException">The keys are out of order, or one ends inside a symbol.</exception>
    public static RangeLocator Build(
        KeyBatch keys,
        int symbolBits = 8,
        MonotoneHashKind kind = MonotoneHashKind.ConstantTime,
        int? maxThreads = null,
        CancellationToken cancellationToken = default)
    {
        var context = BuildContext.Silent(maxThreads, cancellationToken);
        using var layout = new LayoutWriter();
        StandalonePart.Write(layout, keys, symbolBits, context, (trie, hasher) => BoundaryRangesBuilder.TryWrite(layout, trie, kind, hasher, context));
        return Adopt(layout, SectionType.RangeLocator, Read);
    }

    /// <summary>Maps a saved locator, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable range locator.</exception>
    public static RangeLocator Open(string path, OpenOptions options = default) => Load(IndexFile.Open(path, options));

    /// <summary>Reads a saved locator in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable range locator.</exception>
    public static RangeLocator Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content));

    /// <summary>The ranks of the keys under the node with a name. Any other string gets some range within the keys.</summary>
    public RankRange Locate(ReadOnlySpan<byte> name) => RangeOf(TrieHeader.WholeSymbols(name, SymbolShift));

    /// <summary>The same for the first <paramref name="length"/> symbols of a buffer, as <see cref="ExitNodeMap"/> counts them.</summary>
    public RankRange Locate(ReadOnlySpan<byte> name, int length) => RangeOf(BitString.OfSymbols(name, length, SymbolShift));

    /// <summary>Locates many names, faster than one by one.</summary>
    /// <exception cref="ArgumentException">There are fewer results than names, or a name ends inside a symbol.</exception>
    public void Locate(KeyBatch names, Span<RankRange> results) => Locate(new SymbolBatch(names, SymbolShift), results);

    /// <summary>The same for the first symbols of each buffer, so it takes a batch of prefixes and the lengths that a map gave them.</summary>
    /// <exception cref="ArgumentException">There are fewer lengths or results than names, or a name is shorter than its length.</exception>
    public void Locate(KeyBatch names, ReadOnlySpan<int> lengths, Span<RankRange> results) => Locate(new SymbolBatch(names, lengths, SymbolShift), results);

    private static RangeLocator Read(LayoutReader layout) => new(layout, isAnchored: false);

    private static RangeLocator Load(IndexFile file) => file.Has(SectionType.AnchoredRangeLocator)
        ? Load(file, SectionType.AnchoredRangeLocator, layout => new RangeLocator(layout, isAnchored: true))
        : Load(file, SectionType.RangeLocator, Read);

    private void Locate(in SymbolBatch names, Span<RankRange> results)
    {
        using ReadScope scope = BeginRead();
        names.Answer(this, Hasher, results, static (locator, in texts, excerpts, ranges) => locator.Ranges.Find(texts, excerpts, ranges));
    }

    private RankRange RangeOf(BitString name)
    {
        using ReadScope scope = BeginRead();
        return Ranges.Find(HashedString.Prepare(Hasher, name, out _), name.Length);
    }
}
