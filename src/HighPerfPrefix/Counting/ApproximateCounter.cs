using HighPerfPrefix.Building;
using HighPerfPrefix.Counting;
using HighPerfPrefix.Engines.Heavy;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Text;

namespace HighPerfPrefix;

/// <summary>
/// Estimates how many keys start with a prefix, given that some key does, with an error below a chosen bound k. It
/// holds no key, and it forgets the parts of the trie that have few keys, so its size falls about as 1 / k.
/// </summary>
/// <remarks>
/// Counts are rounded to levels that are 2k - 1 wide, and the answer is the middle of a level. Only the trie's nodes
/// above the lowest level are stored, and the default engine's search finds a prefix's deepest one. The bad case is a
/// long path from which single keys branch off: each such branching is stored, whatever k is. Theorem 7 of "Fast Prefix
/// Search in Little Space" gives a lower bound on the space.
/// </remarks>
/// <example>
/// <code>
/// IEnumerable&lt;string> keys = Enumerable.Range(0, 1000).Select(number => $"{number:D3}");
/// using ApproximateCounter counter = ApproximateCounter.Build(keys, errorBound: 10);
/// Console.WriteLine(Math.Abs(counter.Count("4") - 100) &lt; 10); // True
/// </code>
/// </example>
public sealed class ApproximateCounter : StoredStructure
{
    private readonly HeavyTrie _top;
    private readonly Region _directories;
    private readonly ulong _highestLevel;
    private readonly KeyFolder? _folder;

    private ApproximateCounter(LayoutReader layout, Repertoire? repertoire)
    {
        _folder = KeyFolder.For(KeyFolder.Read(layout), repertoire);
        KeyCount = layout.ReadCount(FileHeader.MaxKeyCount);
        ErrorBound = (int)layout.ReadCount(int.MaxValue);
        IndexFormatException.ThrowIf(ErrorBound == 0);
        _directories = layout.ReadArray();
        _top = new HeavyTrie(layout, KeyCount);
        _highestLevel = (ulong)(KeyCount / LevelKeys(ErrorBound));
    }

    /// <summary>The number of distinct keys that the counter was built from.</summary>
    public long KeyCount { get; }

    /// <summary>The bound k: a count differs from the true one by less. With 1, counts are exact.</summary>
    public int ErrorBound { get; }

    /// <summary>Builds a counter in memory from text keys in any order. Duplicates count once.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The bound is less than 1.</exception>
    public static ApproximateCounter Build(IEnumerable<string> keys, int errorBound, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(errorBound, 1);
        using var index = PrefixIndex.Build(keys, cancellationToken: cancellationToken);
        return Build(index, errorBound, cancellationToken);
    }

    /// <summary>Builds a counter in memory from keys in any order. Duplicates count once.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The bound is less than 1.</exception>
    public static ApproximateCounter Build(IEnumerable<byte[]> keys, int errorBound, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(errorBound, 1);
        using var index = PrefixIndex.Build(keys, cancellationToken: cancellationToken);
        return Build(index, errorBound, cancellationToken);
    }

    /// <summary>
    /// Verifies an index and builds a counter in memory from its keys. The counter folds text as the index does, and
    /// does not need it afterwards.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The bound is less than 1.</exception>
    /// <exception cref="InvalidOperationException">The index has no keys to read, or its key store holds other keys.</exception>
    /// <exception cref="IndexFormatException">The index is damaged.</exception>
    public static ApproximateCounter Build(PrefixIndex index, int errorBound, CancellationToken cancellationToken = default) =>
        Build(index, errorBound, new TrieLimits(), cancellationToken);

    /// <summary>Maps a saved counter, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable counter.</exception>
    public static ApproximateCounter Open(string path, OpenOptions options = default) => Open(IndexFile.Open(path, options));

    /// <summary>Reads a saved counter in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable counter.</exception>
    public static ApproximateCounter Open(ReadOnlyMemory<byte> content) => Open(IndexFile.Open(content));

    /// <summary>
    /// The number of keys that start with the prefix, off by less than <see cref="ErrorBound"/>, given that there is
    /// one. For any other string it returns an arbitrary number from 0 to <see cref="KeyCount"/>.
    /// </summary>
    public long Count(ReadOnlySpan<byte> prefix)
    {
        using ReadScope scope = BeginRead();
        if (_folder is null)
        {
            return CountAsIs(prefix);
        }

        using Scratch<byte> folded = _folder.Fold(prefix, stackalloc byte[KeyFolder.StackBytes]);
        return CountAsIs(folded.Written);
    }

    /// <inheritdoc cref="Count(ReadOnlySpan{byte})"/>
    /// <exception cref="ArgumentException">The text holds a lone surrogate, which UTF-8 cannot.</exception>
    public long Count(ReadOnlySpan<char> prefix)
    {
        using var text = new Utf8Text(prefix, stackalloc byte[Utf8Text.StackBytes]);
        return Count(text.Bytes);
    }

    /// <summary>How many counts lie closer than the bound to one answer.</summary>
    internal static long LevelKeys(int errorBound) => (2L * errorBound) - 1;

    /// <summary>Tests lower the limits.</summary>
    internal static ApproximateCounter Build(PrefixIndex index, int errorBound, TrieLimits limits, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(index);
        ArgumentOutOfRangeException.ThrowIfLessThan(errorBound, 1);
        using ReadScope scope = index.BeginRead();
        KeyStore keys = index.Keys;

        // The builder would turn damage into wrong counts under a fresh checksum.
        index.VerifyContent(cancellationToken);
        using var layout = new LayoutWriter();
        var context = BuildContext.Silent(maxThreads: null, cancellationToken);
        layout.WriteCount((long)index.Folding);
        ApproximateCounterBuilder.Write(layout, keys, index.KeyCount, errorBound, limits, context);
        using var file = new IndexFileWriter(path: null);
        file.AddSection(SectionType.ApproximateCounter, layout.Region);
        index.Folder?.Repertoire.Write(file);
        return Open(file.Commit());
    }

    private static ApproximateCounter Open(IndexFile file) =>
        Load(file, SectionType.ApproximateCounter, layout => new ApproximateCounter(layout, Repertoire.Read(file)));

    private long CountAsIs(ReadOnlySpan<byte> prefix)
    {
        HeavyNode node = _top.FindDeepest(prefix);
        ulong level = prefix.Length <= node.ExtentLength
            ? (ulong)(Math.Max(node.Ranks.Count - 1, 0) / LevelKeys(ErrorBound))
            : new LevelDirectory(_directories, node.Record).LevelBelow(prefix[node.ExtentLength..]);
        IndexFormatException.ThrowIf(level > _highestLevel);
        return Math.Min(((long)level * LevelKeys(ErrorBound)) + ErrorBound, KeyCount);
    }
}
