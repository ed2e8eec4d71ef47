using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// The first half of a weak prefix search: it finds where a prefix of a key ends in the keys' compacted trie. That node
/// is the prefix's exit node, and its name is the shortest prefix that leads to the same keys. The map returns the
/// name's length, and holds no key.
/// </summary>
/// <remarks>
/// <see cref="HollowZFastTrie"/> is the smaller map and <see cref="ConstantTimeMap"/> the one with fewer probes. A
/// <see cref="RangeLocator"/> does the second half. All three are from "Fast Prefix Search in Little Space, with
/// Applications" (Belazzougui, Boldi, Pagh and Vigna).
/// </remarks>
/// <example>
/// <code>
/// var keys = new KeyBatch("julyjunemarchmay"u8, [0, 4, 8, 13, 16]);
/// using ExitNodeMap map = HollowZFastTrie.Build(keys);
///
/// // "mar" is the shortest prefix that leads to the same keys as "marc".
/// Console.WriteLine(map.NameLength("marc"u8)); // 3
/// </code>
/// </example>
public abstract class ExitNodeMap : StoredStructure
{
    private readonly int _longestName;

    private protected ExitNodeMap(LayoutReader layout)
    {
        (Hasher, SymbolShift) = TrieHeader.Read(layout);
        RootExtentLength = (int)layout.ReadCount(CompactedTrie.LengthLimit);
        _longestName = (int)layout.ReadCount(CompactedTrie.LengthLimit);
    }

    /// <summary>The bits in a symbol of the trie: 1, 8, 16 or 32. Every length counts symbols.</summary>
    public int SymbolBits => 1 << SymbolShift;

    internal PrefixHasher Hasher { get; }

    internal int SymbolShift { get; }

    /// <summary>No search goes above the root, whose handle would be empty if its extent is.</summary>
    private protected int RootExtentLength { get; }

    /// <summary>The length of the name of a prefix's exit node. A string that starts no key gets some length up to its own.</summary>
    public int NameLength(ReadOnlySpan<byte> prefix) => NameLengthOf(TrieHeader.WholeSymbols(prefix, SymbolShift));

    /// <summary>The same for the first <paramref name="length"/> symbols of a buffer. A byte's highest bit comes first.</summary>
    public int NameLength(ReadOnlySpan<byte> prefix, int length) => NameLengthOf(BitString.OfSymbols(prefix, length, SymbolShift));

    /// <summary>Answers many prefixes, faster than one by one.</summary>
    /// <exception cref="ArgumentException">There are fewer results than prefixes, or a prefix ends inside a symbol.</exception>
    public void NameLength(KeyBatch prefixes, Span<int> results) => NameLength(new SymbolBatch(prefixes, SymbolShift), results);

    /// <summary>The same for the first symbols of each buffer.</summary>
    /// <exception cref="ArgumentException">There are fewer lengths or results than prefixes, or a prefix is shorter than its length.</exception>
    public void NameLength(KeyBatch prefixes, ReadOnlySpan<int> lengths, Span<int> results) =>
        NameLength(new SymbolBatch(prefixes, lengths, SymbolShift), results);

    /// <summary>Writes what the constructor reads.</summary>
    internal static void WriteHeader(LayoutWriter layout, CompactedTrie trie, PrefixHasher hasher)
    {
        TrieHeader.Write(layout, trie, hasher);
        layout.WriteCount(trie.RootExtentLength);
        layout.WriteCount(trie.LongestName);
    }

    internal abstract int Find(in HashedString prefix);

    internal abstract void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> prefixes, scoped Span<int> nameLengths);

    /// <summary>The symbols of a prefix that matter: no node branches past the longest name.</summary>
    private protected int SymbolsIn(long bits) => (int)Math.Min(bits >> SymbolShift, _longestName);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected ulong HashOf(in HashedString prefix, int length) => prefix.HashOfPrefix((long)length << SymbolShift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected ulong HashOf(in HashedBatch texts, in Excerpt prefix, int length) => texts.HashOfPrefix(prefix, (long)length << SymbolShift);

    private void NameLength(in SymbolBatch prefixes, Span<int> results)
    {
        using ReadScope scope = BeginRead();
        prefixes.Answer(this, Hasher, results, static (map, in texts, excerpts, nameLengths) => map.Find(texts, excerpts, nameLengths));
    }

    private int NameLengthOf(BitString prefix)
    {
        using ReadScope scope = BeginRead();
        return Find(HashedString.Prepare(Hasher, prefix, out _));
    }
}
