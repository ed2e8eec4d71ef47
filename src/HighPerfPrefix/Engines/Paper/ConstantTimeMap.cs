using HighPerfPrefix.Bits;
using HighPerfPrefix.Building;
using HighPerfPrefix.Engines.Paper;
using HighPerfPrefix.Format;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix;

/// <summary>
/// The exit node map of fewest probes. It files each node under more of its prefixes than a
/// <see cref="HollowZFastTrie"/> does, so a query tries only a fixed number of lengths.
/// </summary>
/// <remarks>
/// <para>
/// With c levels, a query makes at most 2c - 1 probes after one pass over the prefix, and n keys of average length ℓ
/// take O(n ℓ^(1/c) log ℓ) bits. It is from "Fast Prefix Search in Little Space".
/// </para>
/// <para>
/// The paper's F takes some prefixes to the length of their exit node's name: every length just past a name, and ever
/// rounder ones further on. Its G takes a name to the length of its extent. A query rounds its length down, most
/// coarsely first, until the node that it lands in reaches as far as the query does.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// var keys = new KeyBatch("julyjunemarchmay"u8, [0, 4, 8, 13, 16]);
/// using ConstantTimeMap map = ConstantTimeMap.Build(keys, levels: 2);
///
/// // "jun" leads to the same key as "june".
/// Console.WriteLine(map.NameLength("june"u8)); // 3
/// </code>
/// </example>
public sealed class ConstantTimeMap : ExitNodeMap
{
    /// <summary>G's value for a leaf. Every prefix that enters a leaf ends in it, so its length is not stored.</summary>
    internal const int Leaf = 0;

    private readonly PrefixGrid _shallow;
    private readonly PrefixGrid _deep;
    private readonly CompressedFunction _pastName;
    private readonly CompressedFunction _skips;

    internal ConstantTimeMap(LayoutReader layout)
        : base(layout)
    {
        _shallow = PrefixGrid.Read(layout);
        _deep = PrefixGrid.Read(layout);
        IndexFormatException.ThrowIf(_shallow.Origin != 0);
        _pastName = new CompressedFunction(layout);
        _skips = new CompressedFunction(layout);
    }

    internal int Levels => ConstantTimeLevels.Of(_shallow, _deep);

    internal bool HasOneLevel => (_shallow, _deep) == PrefixGrid.EveryLength;

    /// <summary>Builds the map in memory.</summary>
    /// <param name="keys">Distinct keys in unsigned byte order.</param>
    /// <param name="symbolBits">The bits in a symbol: 1, 8, 16 or 32.</param>
    /// <param name="levels">The paper's c, at least 2. More levels store fewer prefixes of long keys, and take more probes.</param>
    /// <param name="maxThreads">The most threads to use. It does not change the result.</param>
    /// <param name="cancellationToken">Stops the build.</param>
    /// <exception cref="ArgumentException">The keys are out of order, or one ends inside a symbol.</exception>
    public static ConstantTimeMap Build(
        KeyBatch keys, int symbolBits = 8, int levels = 2, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(levels, 2);
        var context = BuildContext.Silent(maxThreads, cancellationToken);
        using var layout = new LayoutWriter();
        StandalonePart.Write(layout, keys, symbolBits, context, (trie, hasher) => ConstantTimeMapBuilder.TryWrite(layout, trie, levels, hasher, context));
        return Adopt(layout, SectionType.ConstantTimeMap, Read);
    }

    /// <summary>Maps a saved map, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable map.</exception>
    public static ConstantTimeMap Open(string path, OpenOptions options = default) => Load(IndexFile.Open(path, options), SectionType.ConstantTimeMap, Read);

    /// <summary>Reads a saved map in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable map.</exception>
    public static ConstantTimeMap Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), SectionType.ConstantTimeMap, Read);

    internal override int Find(in HashedString prefix)
    {
        int length = SymbolsIn(prefix.Text.Length);
        if (length <= RootExtentLength)
        {
            return 0;
        }

        // The last probe does not depend on the others.
        int lastName = NameLengthOf(length, _pastName.ValueOf(HashOf(prefix, length)));

        // F need not hold a point inside an extent that is already known to be too short.
        PrefixGrid grid = GridAt(length);
        long passed = RootExtentLength;
        for (int step = grid.TopStep; step > 1; step /= grid.Ratio)
        {
            int point = grid.RoundDown(length, step);
            if (point > passed && point < length)
            {
                int nameLength = NameLengthOf(point, _pastName.ValueOf(HashOf(prefix, point)));
                ulong skip = _skips.ValueOf(HashOf(prefix, nameLength));
                passed = nameLength + (long)(uint)skip - 1;
                if (skip == Leaf || passed >= length)
                {
                    return nameLength;
                }
            }
        }

        return lastName;
    }

    /// <summary>Takes all the searches through one level at a time. The few that are long enough for the deep grid go alone.</summary>
    internal override void Find(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> prefixes, scoped Span<int> nameLengths)
    {
        Span<OpenSearch> open = stackalloc OpenSearch[HashedBatch.MaxCount];
        int count = 0;
        for (int i = 0; i < prefixes.Length; i++)
        {
            int length = SymbolsIn(prefixes[i].Length);
            nameLengths[i] = length < _deep.Origin ? 0 : Find(texts[prefixes[i]]);
            open[count] = new OpenSearch { Number = i, Length = length, Passed = RootExtentLength };
            count += Branchless.Bit(length > RootExtentLength & length < _deep.Origin);
        }

        for (int step = _shallow.TopStep; step > 1; step /= _shallow.Ratio)
        {
            count = TryLevel(texts, prefixes, step, open[..count], nameLengths);
        }

        FindNames(texts, prefixes, step: 1, open[..count], nameLengths);
    }

    private static ConstantTimeMap Read(LayoutReader layout) => new(layout);

    /// <summary>The paper's F, from what is stored for a prefix of this length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NameLengthOf(int length, ulong pastName) => length - (int)Math.Min(pastName, (ulong)length);

    private PrefixGrid GridAt(int length) => length < _deep.Origin ? _shallow : _deep;

    /// <summary>Moves the searches that a level does not settle to the front, and returns how many they are.</summary>
    private int TryLevel(in HashedBatch texts, scoped ReadOnlySpan<Excerpt> prefixes, int step, scoped Span<OpenSearch> open, scoped Span<int> nameLengths)
    {
        Span<OpenSearch> probing = stackalloc OpenSearch[HashedBatch.MaxCount];
        Span<ulong> hashes = stackalloc ulong[HashedBatch.MaxCount], skips = stackalloc ulong[HashedBatch.MaxCount];
        (int probes, int count) = (0, 0);
        foreach (OpenSearch search in open)
        {
            int point = _shallow.RoundDown(search.Length, step);
            int isProbing = Branchless.Bit(point > search.Passed & point < search.Length);
            probing[probes] = open[count] = search;
            (probes, count) = (probes + isProbing, count + 1 - isProbing);
        }

        probing = probing[..probes];
        FindNames(texts, prefixes, step, probing, nameLengths);
        for (int i = 0; i < probing.Length; i++)
        {
            hashes[i] = HashOf(texts, prefixes[probing[i].Number], nameLengths[probing[i].Number]);
        }

        _skips.ValuesOf(hashes[..probes], skips);
        for (int i = 0; i < probing.Length; i++)
        {
            OpenSearch search = probing[i];
            search.Passed = nameLengths[search.Number] + (long)(uint)skips[i] - 1;
            open[count] = search;
            count += Branchless.Bit(skips[i] != Leaf & search.Passed < search.Length);
        }

        return count;
    }

    /// <summary>Gives each search the name of the node that its last point of a step lies in.</summary>
    private void FindNames(
        in HashedBatch texts, scoped ReadOnlySpan<Excerpt> prefixes, int step, scoped ReadOnlySpan<OpenSearch> searches, scoped Span<int> nameLengths)
    {
        Span<ulong> hashes = stackalloc ulong[HashedBatch.MaxCount], pastNames = stackalloc ulong[HashedBatch.MaxCount];
        for (int i = 0; i < searches.Length; i++)
        {
            int point = nameLengths[searches[i].Number] = _shallow.RoundDown(searches[i].Length, step);
            hashes[i] = HashOf(texts, prefixes[searches[i].Number], point);
        }

        _pastName.ValuesOf(hashes[..searches.Length], pastNames);
        for (int i = 0; i < searches.Length; i++)
        {
            nameLengths[searches[i].Number] = NameLengthOf(nameLengths[searches[i].Number], pastNames[i]);
        }
    }

    /// <summary>A prefix's symbols, and the longest extent that is known to be shorter.</summary>
    private struct OpenSearch
    {
        public long Passed;
        public int Number;
        public int Length;
    }
}
