using System.Numerics;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Functions.Codes;

namespace HighPerfPrefix.Engines.Paper;

/// <summary>Where a node lies, as seen from its anchor.</summary>
/// <param name="Depth">By how many symbols its name is longer than the anchor's.</param>
/// <param name="Offset">The keys under the anchor that come before the node's.</param>
/// <param name="Count">The keys under the node.</param>
/// <remarks>
/// As a word, it is three positive numbers without their leading ones, below their three widths. The widths get one
/// Huffman code together, so a single look-up gives all three in little more than their entropy.
/// </remarks>
internal readonly record struct NodePlace(long Depth, long Offset, long Count)
{
    private const int WidthBits = 6;

    /// <summary>The numbers fit below: <see cref="NodePlaces"/> makes a node an anchor before they take 5 bits more than a rank.</summary>
    private const int FirstWidth = 64 - (3 * WidthBits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NodePlace Unpack(ulong word)
    {
        ulong numbers = word;
        return new NodePlace(Take(ref numbers, WidthAt(word, 0)) - 1, Take(ref numbers, WidthAt(word, 1)) - 1, Take(ref numbers, WidthAt(word, 2)));
    }

    /// <summary>All the words with the same widths.</summary>
    public static Symbol RangeOf(ulong word) => new(word >> FirstWidth << FirstWidth, WidthAt(word, 0) + WidthAt(word, 1) + WidthAt(word, 2));

    public ulong Pack()
    {
        (ulong widths, ulong numbers) = (0, 0);
        foreach (long number in (ReadOnlySpan<long>)[Count, Offset + 1, Depth + 1])
        {
            int width = BitOperations.Log2((ulong)number);
            widths = (widths << WidthBits) | (uint)width;
            numbers = (numbers << width) | WideMath.LowBits((ulong)number, width);
        }

        return (widths << FirstWidth) | numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WidthAt(ulong word, int field) => (int)(word >> (FirstWidth + (field * WidthBits))) & ((1 << WidthBits) - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Take(ref ulong numbers, int width)
    {
        ulong number = (1UL << width) | WideMath.LowBits(numbers, width);
        numbers >>= width;
        return (long)number;
    }
}
