using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>The fields of <see cref="PackedBits"/>, with the same padding, at any width from 0 to 64.</summary>
internal static class WideBits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read(in Region bytes, long bitOffset, int width) => width <= PackedBits.MaxWidth
        ? PackedBits.Read(bytes, bitOffset, width)
        : PackedBits.Read(bytes, bitOffset, 32) | (PackedBits.Read(bytes, bitOffset + 32, width - 32) << 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AppendWide(this ref BitAppender appender, ulong value, int width)
    {
        if (width > PackedBits.MaxWidth)
        {
            appender.Append((uint)value, 32);
            (value, width) = (value >> 32, width - 32);
        }

        appender.Append(value, width);
    }
}
