using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Writes the layout of a <see cref="CompressedList"/>.</summary>
internal static class CompressedListBuilder
{
    public static void Write(LayoutWriter layout, Region values)
    {
        using var bounds = new NativeList<ulong>(values.WordCount + 1);
        using var fields = new NativeList<byte>();
        var appender = new BitAppender(fields);
        for (long i = 0; i < values.WordCount; i++)
        {
            ulong value = values.Word(i);
            int width = value == ulong.MaxValue ? 64 : PackedBits.WidthOf(value + 1) - 1;
            appender.AppendWide(value - WordBits.LowMask(width), width);
            bounds[i + 1] = bounds[i] + (ulong)width;
        }

        appender.Flush();
        fields.Resize(fields.Count + PackedBits.PaddingBytes);
        EliasFanoSequenceBuilder.Write(layout, bounds.Region, SelectTables.Ones);
        layout.WriteArray(fields.Region);
    }
}
