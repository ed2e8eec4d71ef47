using System.Diagnostics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Writes the layout of a <see cref="PackedArray"/>.</summary>
internal static class PackedArrayBuilder
{
    /// <summary>The least width that holds every word.</summary>
    public static int LeastWidth(Region values)
    {
        ulong union = 0;
        for (long i = 0; i < values.WordCount; i++)
        {
            union |= values.Word(i);
        }

        return PackedBits.WidthOf(union);
    }

    /// <summary>Writes the low <paramref name="width"/> bits of each word.</summary>
    public static void Write(LayoutWriter layout, Region values, int width)
    {
        Debug.Assert(width is >= 0 and <= 64);
        using var words = new NativeList<ulong>(PackedArray.WordsFor(values.WordCount, width));
        ulong mask = WordBits.LowMask(width);
        for (long i = 0, bit = 0; i < values.WordCount; i++, bit += width)
        {
            // Two shifts, since one by 64 would be a shift by none.
            ulong value = values.Word(i) & mask;
            words[bit >> 6] |= value << (int)bit;
            words[(bit >> 6) + 1] |= value >> 1 >> ~(int)bit;
        }

        layout.WriteCount(values.WordCount);
        layout.WriteCount(width);
        layout.WriteArray(words.Region);
    }
}
