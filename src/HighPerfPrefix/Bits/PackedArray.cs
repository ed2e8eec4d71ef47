using HighPerfPrefix.Bits;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix;

/// <summary>
/// An immutable array of unsigned integers that each take the same number of bits, from 0 to 64. Values below 8, for
/// example, take 3 bits each.
/// </summary>
/// <remarks>
/// The values lie end to end. Reading one takes one load, or two if they are more than 57 bits wide.
/// </remarks>
/// <example>
/// <code>
/// using PackedArray array = PackedArray.Build([5, 0, 7, 2]);
/// Console.WriteLine(array.Width); // 3
/// Console.WriteLine(array[2]);    // 7
/// </code>
/// </example>
public sealed class PackedArray : StoredStructure
{
    // Keeps every bit offset within 63 bits.
    private const long MaxCount = 1L << 56;

    private readonly Region _words;

    internal PackedArray(LayoutReader layout)
    {
        Count = layout.ReadCount(MaxCount);
        Width = (int)layout.ReadCount(max: 64);
        _words = layout.ReadArray();
        IndexFormatException.ThrowIf(_words.WordCount != WordsFor(Count, Width));
    }

    /// <summary>The number of values.</summary>
    public long Count { get; }

    /// <summary>The bits that each value takes.</summary>
    public int Width { get; }

    /// <summary>The value at an index.</summary>
    public ulong this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            using ReadScope scope = BeginRead();
            Require.Below(index, Count);
            return ValueAt(index);
        }
    }

    /// <summary>Packs values at the least width that holds the largest.</summary>
    public static PackedArray Build(ReadOnlySpan<ulong> values) => Pack(values, width: null);

    /// <summary>Packs values at a given width.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The width is not from 0 to 64, or a value does not fit it.</exception>
    public static PackedArray Build(ReadOnlySpan<ulong> values, int width)
    {
        Require.Below(width, 65);
        int misfit = values.IndexOfAnyExceptInRange(0UL, WordBits.LowMask(width));
        return misfit < 0
            ? Pack(values, width)
            : throw new ArgumentOutOfRangeException(
                nameof(values), $"The value {values[misfit]} at index {misfit} does not fit {width} bits; pass a larger width, or none.");
    }

    /// <summary>Maps a saved array, in time independent of its size.</summary>
    /// <exception cref="IndexFormatException">The file holds no readable packed array.</exception>
    public static PackedArray Open(string path, OpenOptions options = default) => Load(IndexFile.Open(path, options), SectionType.PackedArray, Read);

    /// <summary>Reads a saved array in place. The memory stays pinned, and must not change, until disposal.</summary>
    /// <exception cref="IndexFormatException">The memory holds no readable packed array.</exception>
    public static PackedArray Open(ReadOnlyMemory<byte> content) => Load(IndexFile.Open(content), SectionType.PackedArray, Read);

    /// <summary>Fills <paramref name="destination"/> with the values from <paramref name="start"/> on.</summary>
    public void CopyTo(long start, Span<ulong> destination)
    {
        using ReadScope scope = BeginRead();
        Require.AtMost(start, Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(destination.Length, Count - start);
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = ValueAt(start + i);
        }
    }

    /// <summary>The words that are stored: enough that a whole word follows the one in which any value starts.</summary>
    internal static long WordsFor(long count, int width) => ((count * width) >> 6) + 2;

    /// <summary>The indexer for a structure that nests this one, whose indexes come from the file.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ulong ValueAt(long index)
    {
        IndexFormatException.ThrowIf((ulong)index >= (ulong)Count);

        // The constructor checked the size against WordsFor.
        long bit = index * Width;
        return Width <= PackedBits.MaxWidth
            ? PackedBits.ReadUnchecked(_words, bit, Width)
            : PackedBits.ReadUnchecked(_words, bit, 32) | (PackedBits.ReadUnchecked(_words, bit + 32, Width - 32) << 32);
    }

    /// <summary>Starts to load some values. Any index is safe.</summary>
    internal void Prefetch(ReadOnlySpan<long> indexes)
    {
        foreach (long index in indexes)
        {
            _words.Prefetch((index * Width) >> 3);
        }
    }

    private static PackedArray Read(LayoutReader layout) => new(layout);

    private static unsafe PackedArray Pack(ReadOnlySpan<ulong> values, int? width)
    {
        using var layout = new LayoutWriter();
        fixed (ulong* start = values)
        {
            var region = new Region((byte*)start, values.Length * (long)sizeof(ulong));
            PackedArrayBuilder.Write(layout, region, width ?? PackedArrayBuilder.LeastWidth(region));
        }

        return Adopt(layout, SectionType.PackedArray, Read);
    }
}
