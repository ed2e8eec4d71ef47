using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Functions;
using HighPerfPrefix.Functions.Codes;
using HighPerfPrefix.Functions.Fuse;
using HighPerfPrefix.Hashing;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable map from keys to integers, in which common values take fewer bits than rare ones, so its space is near
/// the entropy of the values. Like a <see cref="StaticFunction"/>, it does not store the keys, and any other key gets
/// an arbitrary value.
/// </summary>
/// <remarks>
/// Each value has a Huffman code, whose bits are the exclusive or of four words of a fuse graph, as in Genuzio,
/// Ottaviano and Vigna's compressed functions. Rare values share a code with all of their bit length, and spell out the
/// rest. No code is shorter than a bit, so if over three quarters of the keys have one value, a filter of the other
/// keys answers for most of them. A query loads its four cache lines, or eight with a filter, at once.
/// </remarks>
/// <example>
/// <code>
/// using CompressedFunction days = CompressedFunction.Build(["january", "february", "march"], [31, 28, 31]);
/// Console.WriteLine(days["february"]); // 28
/// </code>
/// </example>
public sealed class CompressedFunction : KeyedStructure
{
    private static readonly KeyedFactory<CompressedFunction> Factory = new(SectionType.CompressedFunction, (layout, hasher) => new(layout, hasher));

    private readonly ulong _dominant;
    private readonly StaticFunction? _filter;
    private readonly PrefixCode _code;
    private readonly FuseGraph _graph;
    private readonly Region _bits;

    internal CompressedFunction(LayoutReader layout, PrefixHasher? hasher = null)
        : base(hasher)
    {
        if (layout.ReadCount(max: 1) == 1)
        {
            _dominant = layout.ReadWord();
            _filter = new StaticFunction(layout);
        }

        _code = new PrefixCode(layout);
        _graph = new FuseGraph(layout);
        _bits = layout.ReadArray();
    }

    /// <summary>The value of a key. Any other key gets an arbitrary value.</summary>
    public ulong this[ReadOnlySpan<byte> key] => LookUp(Hasher.Of(key));

    /// <inheritdoc cref="this[ReadOnlySpan{byte}]"/>
    public ulong this[ReadOnlySpan<char> key] => LookUp(Hasher.Of(key));

    /// <inheritdoc cref="StaticFunction.Build(KeyBatch, ReadOnlySpan{ulong}, int?, CancellationToken)"/>
    public static CompressedFunction Build(
        KeyBatch keys, ReadOnlySpan<ulong> values, int? maxThreads = null, CancellationToken cancellationToken = default) =>
        Factory.Build(keys, values, CompressedFunctionBuilder.TryWrite, maxThreads, cancellationToken);

    /// <inheritdoc cref="Build(KeyBatch, ReadOnlySpan{ulong}, int?, CancellationToken)"/>
    public static CompressedFunction Build(
        IEnumerable<string> keys, ReadOnlySpan<ulong> values, int? maxThreads = null, CancellationToken cancellationToken = default)
    {
        using var text = new TextKeys(keys);
        return Build(text.Batch, values, maxThreads, cancellationToken);
    }

    /// <summary>Maps a saved function, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable function.</exception>
    public static CompressedFunction Open(string path, OpenOptions options = default) => Factory.Open(path, options);

    /// <summary>Reads a saved function in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable function.</exception>
    public static CompressedFunction Open(ReadOnlyMemory<byte> content) => Factory.Open(content);

    /// <summary>Bits of a hash that have no bearing on its cells. The width is at least 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ulong FingerprintOf(ulong hash, int width) => SplitMix.Mix(~hash) >> -width;

    /// <summary>True for every hash whose value is not the dominant one, and by chance for a few others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool Passes(StaticFunction filter, ulong hash) => filter.ValueOf(hash) == FingerprintOf(hash, filter.Width);

    // Inlined, a few of these exhaust what the compiler allows a caller, which then calls each of their small parts.
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal ulong ValueOf(ulong hash)
    {
        ulong value = Decode(Run(_graph.EdgeOf(hash)), hash);
        return _filter is null ? value : (ulong)Branchless.Select(Branchless.Mask(Passes(_filter, hash)), (long)value, (long)_dominant);
    }

    /// <summary>The values of up to <see cref="HashedBatch.MaxCount"/> hashes.</summary>
    internal void ValuesOf(ReadOnlySpan<ulong> hashes, Span<ulong> values)
    {
        if (_filter is null)
        {
            DecodeAll(hashes, values);
            return;
        }

        Span<ulong> passing = stackalloc ulong[HashedBatch.MaxCount], decoded = stackalloc ulong[HashedBatch.MaxCount];
        Span<int> places = stackalloc int[HashedBatch.MaxCount];
        _filter.ValuesOf(hashes, values);
        int count = 0;
        for (int i = 0; i < hashes.Length; i++)
        {
            (passing[count], places[count]) = (hashes[i], i);
            count += Branchless.Bit(values[i] == FingerprintOf(hashes[i], _filter.Width));
            values[i] = _dominant;
        }

        DecodeAll(passing[..count], decoded);
        for (int i = 0; i < count; i++)
        {
            values[places[i]] = decoded[i];
        }
    }

    internal void Prefetch(ulong hash)
    {
        _filter?.Prefetch(hash);
        Prefetch(_graph.EdgeOf(hash));
    }

    private ulong LookUp(ulong hash)
    {
        using ReadScope scope = BeginRead();
        return ValueOf(hash);
    }

    /// <summary>The loop that reads is so short that the loads of many overlap.</summary>
    private void DecodeAll(ReadOnlySpan<ulong> hashes, Span<ulong> values)
    {
        _graph.EdgesOf(hashes, out FuseEdges edges);
        for (int i = 0; i < hashes.Length; i++)
        {
            values[i] = Run(edges[i]);
        }

        for (int i = 0; i < hashes.Length; i++)
        {
            values[i] = Decode(values[i], hashes[i]);
        }
    }

    /// <summary>The value of a hash, given the run of its edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Decode(ulong head, ulong hash)
    {
        Symbol symbol = _code.Decode(head, out int length);
        ulong raw = head << length;
        if (length + symbol.RawBits > 64)
        {
            raw |= SecondRun(hash) >> -length;
        }

        // Two shifts, since one by 64 would be a shift by none.
        return symbol.Least + (raw >> 1 >> ~symbol.RawBits);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong SecondRun(ulong hash) => Run(_graph.EdgeOf(hash).After(64));

    /// <summary>The bits of an edge and of the 63 after it, from the top down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Run(FuseEdge edge) => Run(edge.First) ^ Run(edge.Second) ^ Run(edge.Third) ^ Run(edge.Fourth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Run(long cell) => BitOperations.RotateRight(_bits.Word(cell >> 6), (int)cell + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(FuseEdge edge)
    {
        _bits.Prefetch(edge.First >> 3);
        _bits.Prefetch(edge.Second >> 3);
        _bits.Prefetch(edge.Third >> 3);
        _bits.Prefetch(edge.Fourth >> 3);
    }
}
