using System.Numerics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Writes the layout of an <see cref="EliasFanoSequence"/>.</summary>
internal static class EliasFanoSequenceBuilder
{
    /// <summary>Writes words that never decrease. Reading by index needs the table of ones, and searching by value that of zeros.</summary>
    public static void Write(LayoutWriter layout, Region values, SelectTables tables = SelectTables.Both)
    {
        long count = values.WordCount;
        ulong last = CheckOrder(values);
        int lowWidth = count == 0 ? 0 : BitOperations.Log2(last / (ulong)count);
        long highLength = count + (long)(last >> lowWidth) + 1;
        using var high = new NativeList<ulong>((highLength + 63) >> 6);
        for (long i = 0; i < count; i++)
        {
            long position = (long)(values.Word(i) >> lowWidth) + i;
            high[position >> 6] |= 1UL << (int)position;
        }

        PackedArrayBuilder.Write(layout, values, lowWidth);
        BitVectorBuilder.Write(layout, high.Region, highLength, tables);
    }

    /// <summary>Returns the last value, or 0 if there is none.</summary>
    private static ulong CheckOrder(Region values)
    {
        ulong previous = 0;
        for (long i = 0; i < values.WordCount; i++)
        {
            ulong value = values.Word(i);
            if (value < previous)
            {
                throw new ArgumentException($"The value {value} at index {i} is less than the {previous} before it; sort the values first.", nameof(values));
            }

            previous = value;
        }

        return previous;
    }
}
