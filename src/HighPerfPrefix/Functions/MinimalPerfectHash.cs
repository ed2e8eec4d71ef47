using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// Gives each of n keys its own number below n, in no particular order, so that a plain array can serve as a map. It
/// does not store the keys, and any other key gets an arbitrary number.
/// </summary>
/// <remarks>
/// It takes about 2.5 bits per key. A key's hash picks three two-bit cells, as in Dietzfelbinger and Walzer's fuse
/// graphs. Their sum modulo 3 picks the one that the key owns, and its number is the count of owned cells before that
/// one. Each cache line holds the count up to itself, so a query loads three lines, all at once.
/// </remarks>
/// <example>
/// <code>
/// string[] months = ["may", "june", "july"];
/// using MinimalPerfectHash hash = MinimalPerfectHash.Build(months);
/// Console.WriteLine(string.Join(' ', months.Select(month => hash[month]).Order())); // 0 1 2
/// </code>
/// </example>
public sealed class MinimalPerfectHash : KeyedStructure
{
    internal const int CellBits = 2;
    internal const int WordsPerLine = 8;

    /// <summary>Where the cells of a line's last word end, and its count starts.</summary>
    internal const int RankShift = 24;
    internal const int CellsPerLine = (((WordsPerLine - 1) * 64) + RankShift) / CellBits;

    private static readonly KeyedFactory<MinimalPerfectHash> Factory = new(SectionType.MinimalPerfectHash, (layout, hasher) => new(layout, hasher));

    private readonly FuseGraph _graph;
    private readonly Region _lines;

    internal MinimalPerfectHash(LayoutReader layout, PrefixHasher? hasher = null)
        : base(hasher)
    {
        KeyCount = layout.ReadCount();
        _graph = new FuseGraph(layout);
        _lines = layout.ReadArray();
    }

    /// <summary>The number of keys.</summary>
    public long KeyCount { get; }

    /// <summary>The number of a key. Any other key gets some number below <see cref="KeyCount"/>, or 0 if there are no keys.</summary>
    public long this[ReadOnlySpan<byte> key] => LookUp(Hasher.Of(key));

    /// <inheritdoc cref="this[ReadOnlySpan{byte}]"/>
    public long this[ReadOnlySpan<char> key] => LookUp(Hasher.Of(key));

    /// <summary>Numbers the keys. The number of threads does not change the result.</summary>
    /// <exception cref="ArgumentException">Two keys are equal.</exception>
    public static MinimalPerfectHash Build(KeyBatch keys, int? maxThreads = null, CancellationToken cancellationToken = default) =>
        Factory.Build(keys, MinimalPerfectHashBuilder.TryWrite, maxThreads, cancellationToken);

    /// <inheritdoc cref="Build(KeyBatch, int?, CancellationToken)"/>
    public static MinimalPerfectHash Build(IEnumerable<string> keys, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        using var text = new TextKeys(keys);
        return Build(text.Batch, maxThreads, cancellationToken);
    }

    /// <summary>Maps a saved perfect hash, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable perfect hash.</exception>
    public static MinimalPerfectHash Open(string path, OpenOptions options = default) => Factory.Open(path, options);

    /// <summary>Reads a saved perfect hash in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable perfect hash.</exception>
    public static MinimalPerfectHash Open(ReadOnlyMemory<byte> content) => Factory.Open(content);

    /// <summary>A one for each cell of the word that is not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ulong OwnedCells(ulong word) => (word | (word >> 1)) & 0x5555555555555555;

    internal long IndexOf(ulong hash)
    {
        FuseEdge edge = _graph.EdgeOf(hash);
        (long first, long second, long third) = (BitOf(edge.First), BitOf(edge.Second), BitOf(edge.Third));
        uint choice = (CellAt(first) + CellAt(second) + CellAt(third)) % 3;
        long own = Branchless.Select(Branchless.Mask(choice == 0), first, Branchless.Select(Branchless.Mask(choice == 1), second, third));
        return Math.Min(OwnedBefore(own), Math.Max(KeyCount - 1, 0));
    }

    internal void Prefetch(ulong hash)
    {
        FuseEdge edge = _graph.EdgeOf(hash);
        _lines.Prefetch(BitOf(edge.First) >> 3);
        _lines.Prefetch(BitOf(edge.Second) >> 3);
        _lines.Prefetch(BitOf(edge.Third) >> 3);
    }

    private long LookUp(ulong hash)
    {
        using ReadScope scope = BeginRead();
        return IndexOf(hash);
    }

    /// <summary>Where a cell starts, past the counts of the lines before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long BitOf(long cell) => (cell * CellBits) + ((long)((ulong)cell / CellsPerLine) * (64 - RankShift));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint CellAt(long bit) => (uint)(_lines.Word(bit >> 6) >> (int)bit) & 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long OwnedBefore(long bit)
    {
        long word = bit >> 6, lineStart = word & -WordsPerLine;
        long owned = (long)(_lines.Word(lineStart + WordsPerLine - 1) >> RankShift);
        for (long i = lineStart; i < lineStart + WordsPerLine - 1; i++)
        {
            owned += BitOperations.PopCount(OwnedCells(_lines.Word(i))) & Branchless.Mask(i < word);
        }

        return owned + BitOperations.PopCount(OwnedCells(_lines.Word(word)) & ~(ulong.MaxValue << (int)bit));
    }
}
