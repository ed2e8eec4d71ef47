using System.Diagnostics;
using System.Numerics;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>
/// Bit fields at any bit offset, least significant bit first. A field is read with one unaligned load, so it is at
/// most <see cref="MaxWidth"/> bits wide and <see cref="PaddingBytes"/> bytes must follow the last one.
/// </summary>
internal static class PackedBits
{
    public const int MaxWidth = 57;
    public const int PaddingBytes = sizeof(ulong);

    /// <summary>The bits needed for values up to <paramref name="max"/>: none for 0.</summary>
    public static int WidthOf(ulong max) => 64 - BitOperations.LeadingZeroCount(max);

    public static long BytesFor(long count, int width) => ((count * width) + 7) >> 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read(in Region bytes, long bitOffset, int width) =>
        Extract(bytes.Read<ulong>(bitOffset >> 3), bitOffset, width);

    /// <summary>Like <see cref="Read"/>. The caller says what keeps the read in bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ReadUnchecked(in Region bytes, long bitOffset, int width) =>
        Extract(bytes.ReadUnchecked<ulong>(bitOffset >> 3), bitOffset, width);

    /// <summary>Sets a field that is still zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(NativeList<byte> bytes, long bitOffset, ulong value)
    {
        Debug.Assert(WidthOf(value) <= MaxWidth);
        ref byte first = ref bytes.AsSpan(bitOffset >> 3, sizeof(ulong))[0];
        Unsafe.WriteUnaligned(ref first, Unsafe.ReadUnaligned<ulong>(ref first) | (value << (int)(bitOffset & 7)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Extract(ulong word, long bitOffset, int width) => WideMath.LowBits(word >> (int)(bitOffset & 7), width);
}
