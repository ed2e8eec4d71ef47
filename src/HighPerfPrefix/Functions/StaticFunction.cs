using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable map from keys to integers of one width, in little more space than the integers alone. It does not store
/// the keys, so any other key gets an arbitrary value.
/// </summary>
/// <remarks>
/// A key's hash picks four cells of a table, and the builder fills the table so that their exclusive or is the key's
/// value. A query loads the four at once. The cells are picked as in Dietzfelbinger and Walzer's fuse graphs. Two
/// million keys or more take about 1.08 cells each.
/// </remarks>
/// <example>
/// <code>
/// using StaticFunction days = StaticFunction.Build(["february", "march", "april"], [28, 31, 30]);
/// Console.WriteLine(days["april"]); // 30
/// Console.WriteLine(days.Width);    // 5
/// </code>
/// </example>
public sealed class StaticFunction : KeyedStructure
{
    private static readonly KeyedFactory<StaticFunction> Factory = new(SectionType.StaticFunction, (layout, hasher) => new(layout, hasher));

    private readonly FuseGraph _graph;
    private readonly Region _cells;

    internal StaticFunction(LayoutReader layout, PrefixHasher? hasher = null)
        : base(hasher)
    {
        Width = (int)layout.ReadCount(max: 64);
        _graph = new FuseGraph(layout);
        _cells = layout.ReadArray();
    }

    /// <summary>The bits of the largest value, from 0 to 64.</summary>
    public int Width { get; }

    /// <summary>The value of a key. Any other key gets some value of at most <see cref="Width"/> bits.</summary>
    public ulong this[ReadOnlySpan<byte> key] => LookUp(Hasher.Of(key));

    /// <inheritdoc cref="this[ReadOnlySpan{byte}]"/>
    public ulong this[ReadOnlySpan<char> key] => LookUp(Hasher.Of(key));

    /// <summary>Maps each key to the value at the same position. The number of threads does not change the result.</summary>
    /// <exception cref="ArgumentException">Two keys are equal, or the values are not as many as the keys.</exception>
    public static StaticFunction Build(KeyBatch keys, ReadOnlySpan<ulong> values, int? maxThreads = null, CancellationToken cancellationToken = default) =>
        Factory.Build(
            keys,
            values,
            (layout, hashes, copy, context) => StaticFunctionBuilder.TryWrite(layout, hashes, copy, PackedArrayBuilder.LeastWidth(copy.Region), context),
            maxThreads,
            cancellationToken);

    /// <inheritdoc cref="Build(KeyBatch, ReadOnlySpan{ulong}, int?, CancellationToken)"/>
    public static StaticFunction Build(
        IEnumerable<string> keys, ReadOnlySpan<ulong> values, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        using var text = new TextKeys(keys);
        return Build(text.Batch, values, maxThreads, cancellationToken);
    }

    /// <summary>Maps a saved function, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable function.</exception>
    public static StaticFunction Open(string path, OpenOptions options = default) => Factory.Open(path, options);

    /// <summary>Reads a saved function in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable function.</exception>
    public static StaticFunction Open(ReadOnlyMemory<byte> content) => Factory.Open(content);

    // As in CompressedFunction, one call is cheaper than its parts' would be.
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal ulong ValueOf(ulong hash) => Xor(_cells, _graph.EdgeOf(hash), Width);

    /// <summary>The values of up to <see cref="HashedBatch.MaxCount"/> hashes. The loop that reads is so short that the loads of many overlap.</summary>
    internal void ValuesOf(ReadOnlySpan<ulong> hashes, Span<ulong> values)
    {
        _graph.EdgesOf(hashes, out FuseEdges edges);
        (Region cells, int width) = (_cells, Width);
        for (int i = 0; i < hashes.Length; i++)
        {
            values[i] = Xor(cells, edges[i], width);
        }
    }

    internal void Prefetch(ulong hash)
    {
        FuseEdge edge = _graph.EdgeOf(hash);
        PrefetchCell(edge.First);
        PrefetchCell(edge.Second);
        PrefetchCell(edge.Third);
        PrefetchCell(edge.Fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Xor(Region cells, FuseEdge edge, int width) =>
        WideBits.Read(cells, edge.First * width, width) ^ WideBits.Read(cells, edge.Second * width, width)
        ^ WideBits.Read(cells, edge.Third * width, width) ^ WideBits.Read(cells, edge.Fourth * width, width);

    private ulong LookUp(ulong hash)
    {
        using ReadScope scope = BeginRead();
        return ValueOf(hash);
    }

    // The load of a cell may reach into the next line.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PrefetchCell(long cell)
    {
        _cells.Prefetch((cell * Width) >> 3);
        _cells.Prefetch(((cell * Width) >> 3) + sizeof(ulong) - 1);
    }
}
