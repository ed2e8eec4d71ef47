using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions.Monotone;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix;

/// <summary>
/// The exit node map of least space. It finds a prefix's exit node by a binary search on the prefix's length, without
/// walking down the trie: each inner node is filed under one of its prefixes, called its handle, which that search is
/// sure to try.
/// </summary>
/// <remarks>
/// <para>
/// It takes HT(S) + O(n log log ℓ) bits for n keys of average length ℓ, where HT(S) is the size of their hollow trie,
/// which keeps only the lengths of its paths. A prefix p takes O(log |p|) probes after one pass over it. It is from
/// "Fast Prefix Search in Little Space".
/// </para>
/// <para>
/// A relative dictionary tells the handles of inner nodes from pseudohandles and the handles of leaves, and a
/// compressed function takes the former to the length of the rest of their extent.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// var keys = new KeyBatch("julyjunemarchmay"u8, [0, 4, 8, 13, 16]);
/// using HollowZFastTrie trie = HollowZFastTrie.Build(keys);
///
/// // "j" leads to the same keys as "ju".
/// Console.WriteLine(trie.NameLength("ju"u8)); // 1
/// </code>
/// </example>
public sealed class HollowZFastTrie : ExitNodeMap
{
    /// <summary>The paper's ∞.</summary>
    internal const int Endless = int.MaxValue;

    private readonly RelativeDictionary _innerHandles;
    private readonly CompressedFunction _pastHandle;

    internal HollowZFastTrie(LayoutReader layout)
        : base(layout)
    {
        _innerHandles = new RelativeDictionary(layout);
        _pastHandle = new CompressedFunction(layout);
    }

    /// <summary>Builds the trie in memory.</summary>
    /// <param name="keys">Distinct keys in unsigned byte order.</param>
    /// <param name="symbolBits">The bits in a symbol: 1, 8, 16 or 32.</param>
    /// <param name="maxThreads">The most threads to use. It does not change the result.</param>
    /// <param name="cancellationToken">Stops the build.</param>
    /// <exception cref="ArgumentException">The keys are out of order, or one ends inside a symbol.</exception>
    public static HollowZFastTrie Build(KeyBatch keys, int symbolBits = 8, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        var context = BuildContext.Silent(maxThreads, cancellationToken);
        using var layout = new LayoutWriter();
        StandalonePart.Write(layout, keys, symbolBits, context, (trie, hasher) => HollowZFastTrieBuilder.TryWrite(layout, trie, hasher, context));
        return Adopt(layout, SectionType.HollowZFastTrie, Read);
    }

    /// <summary>Maps a saved trie, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable trie.</exception>
    public static HollowZFastTrie Open(string path, OpenOptions options = default) => Load(IndexFile.Open(path, options), SectionType.HollowZFastTrie, Read);

    /// <summary>Reads a saved trie in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable trie.</exception>
    public static HollowZFastTrie Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), SectionType.HollowZFastTrie, Read);

    /// <summary>The paper's Algorithm 1, started below the root.</summary>
    internal override int Find(in HashedString prefix)
    {
        Search search = Start(prefix.Text.Length);
        while (search.IsOpen)
        {
            int probe = search.Probe;
            search.Narrow(ExtentLengthAt(HashOf(prefix, probe), probe));
        }

        return search.NameLength;
    }

    /// <summary>Moves all the searches one probe at a time.</summary>
    internal override void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> prefixes, scoped Span<int> nameLengths)
    {
        Span<(int Number, Search Search)> open = stackalloc (int, Search)[HashedBatch.MaxCount];
        Span<ulong> hashes = stackalloc ulong[HashedBatch.MaxCount];
        Span<ulong> isInner = stackalloc ulong[HashedBatch.MaxCount], pastHandles = stackalloc ulong[HashedBatch.MaxCount];
        int count = 0;
        for (int i = 0; i < prefixes.Length; i++)
        {
            Search search = Start(prefixes[i].Length);
            (open[count], nameLengths[i]) = ((i, search), search.NameLength);
            count += Branchless.Bit(search.IsOpen);
        }

        while (count > 0)
        {
            open = open[..count];
            for (int i = 0; i < open.Length; i++)
            {
                hashes[i] = HashOf(texts, prefixes[open[i].Number], open[i].Search.Probe);
            }

            _innerHandles.AnswersFor(hashes[..count], isInner);
            _pastHandle.ValuesOf(hashes[..count], pastHandles);
            count = 0;
            for (int i = 0; i < open.Length; i++)
            {
                (int number, Search search) = open[i];
                search.Narrow(Branchless.Select(isInner[i] != 0, ExtentLengthOf(search.Probe, pastHandles[i]), Endless));
                (open[count], nameLengths[number]) = ((number, search), search.NameLength);
                count += Branchless.Bit(search.IsOpen);
            }
        }
    }

    /// <summary>The paper's T, for the hash and the length of a handle or a pseudohandle. Neither look-up waits for the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int ExtentLengthAt(ulong hash, int length) =>
        Branchless.Select(_innerHandles.Holds(hash), ExtentLengthOf(length, _pastHandle.ValueOf(hash)), Endless);

    private static HollowZFastTrie Read(LayoutReader layout) => new(layout);

    private static int ExtentLengthOf(int handleLength, ulong pastHandle) => handleLength + (int)Math.Min(pastHandle, CompactedTrie.LengthLimit - 1);

    private Search Start(long bits) => new(RootExtentLength, SymbolsIn(bits));

    /// <summary>A fat binary search for the longest extent of an inner node that is shorter than <paramref name="length"/>.</summary>
    private struct Search(int rootExtentLength, int length)
    {
        private readonly int _length = length;
        private int _low = rootExtentLength;
        private int _high = length - 1;

        public readonly bool IsOpen => _low < _high;

        public readonly int Probe => FatNumbers.Fattest(_low, _high);

        public readonly int NameLength => Branchless.Select(_low < _length, _low + 1, 0);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Narrow(int extentLength)
        {
            bool isShorter = extentLength < _length;
            (_low, _high) = (Branchless.Select(isShorter, extentLength, _low), Branchless.Select(isShorter, _high, Probe - 1));
        }
    }
}
