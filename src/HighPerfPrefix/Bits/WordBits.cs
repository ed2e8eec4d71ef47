using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HighPerfPrefix.Bits;

/// <summary>Rank and select inside a word or a cache line, with no branch on the data. Bit 0 is the least significant.</summary>
internal static class WordBits
{
    private const ulong EachByte = 0x01010101_01010101;
    private const ulong HighBits = 0x80 * EachByte;

    /// <summary>The lowest <paramref name="count"/> bits, from none to all 64.</summary>
    public static ulong LowMask(int count) => count == 0 ? 0 : ulong.MaxValue >> (64 - count);

    /// <summary>The position of the one that has <paramref name="rank"/> ones below it. There must be one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Select(ulong word, int rank)
    {
        if (Bmi2.X64.IsSupported)
        {
            return BitOperations.TrailingZeroCount(Bmi2.X64.ParallelBitDeposit(1UL << rank, word));
        }

        return SelectPortable(word, rank);
    }

    /// <summary>Finds the byte by the running counts of all eight, then the bit in the same way.</summary>
    public static int SelectPortable(ulong word, int rank)
    {
        ulong counts = word - ((word >> 1) & (0x55 * EachByte));
        counts = (counts & (0x33 * EachByte)) + ((counts >> 2) & (0x33 * EachByte));
        ulong runningCounts = ((counts + (counts >> 4)) & (0x0F * EachByte)) * EachByte;
        int shift = 8 * CountBytesUpTo(runningCounts, rank);
        rank -= (byte)(runningCounts << 8 >> shift);

        ulong bitPerByte = ((byte)(word >> shift) * EachByte) & 0x80402010_08040201;
        ulong flags = ((bitPerByte + (0x7F * EachByte)) & HighBits) >> 7;
        return shift + CountBytesUpTo(flags * EachByte, rank);
    }

    /// <summary>Like <see cref="Select"/> over eight words, each taken exclusive-or <paramref name="flip"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SelectInLine(ReadOnlySpan<ulong> line, int rank, ulong flip)
    {
        // A binary search: its steps of 4, 2 and 1 words stay inside the eight.
        ref ulong word = ref Unsafe.AsRef(in line[..8][0]);
        int half = Pass(4, Ones(ref word, 0, flip) + Ones(ref word, 1, flip) + Ones(ref word, 2, flip) + Ones(ref word, 3, flip), ref rank);
        word = ref Unsafe.Add(ref word, (uint)half);
        int quarter = Pass(2, Ones(ref word, 0, flip) + Ones(ref word, 1, flip), ref rank);
        word = ref Unsafe.Add(ref word, (uint)quarter);
        int eighth = Pass(1, Ones(ref word, 0, flip), ref rank);
        return (64 * (half + quarter + eighth)) + Select(Unsafe.Add(ref word, (uint)eighth) ^ flip, rank);
    }

    /// <summary>
    /// The ones between a position in a line and the line's nearer end, given the four words of the half that it is
    /// in: those before it in the first half, and those from it on in the second. Only the position's low nine bits matter.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long CountToNearerEnd(in Vector256<ulong> half, long position)
    {
        if (!Avx2.IsSupported)
        {
            return CountToNearerEndPortable(MemoryMarshal.Cast<Vector256<ulong>, ulong>(new ReadOnlySpan<Vector256<ulong>>(in half)), (int)position & 511);
        }

        // Few instructions depend on these loads, so the processor can start the next query while they miss the cache.
        Vector256<ulong> inLine = Vector256.Create((ulong)position) << 55;
        Vector256<ushort> bitsBefore = Avx2.SubtractSaturate((inLine << 1 >>> 56).AsUInt16(), Vector256.Create(0UL, 64, 128, 192).AsUInt16());
        Vector256<ulong> fromPosition = Avx2.ShiftLeftLogicalVariable(Vector256<ulong>.AllBitsSet, bitsBefore.AsUInt64());
        Vector256<ulong> inSecondHalf = Vector256.LessThan(inLine.AsInt64(), Vector256<long>.Zero).AsUInt64();
        return (long)Vector256.Sum(PopCount(Vector256.AndNot(half, fromPosition ^ inSecondHalf)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long CountToNearerEndPortable(ReadOnlySpan<ulong> half, int position)
    {
        // A count to each 16-bit lane, so that one multiplication gives their running sums.
        ulong counts = (uint)BitOperations.PopCount(half[0])
            | ((ulong)(uint)BitOperations.PopCount(half[1]) << 16)
            | ((ulong)(uint)BitOperations.PopCount(half[2]) << 32)
            | ((ulong)(uint)BitOperations.PopCount(half[3]) << 48);
        ulong sums = counts * 0x0001_0001_0001_0001;
        int index = (position >> 6) & 3;
        int before = (ushort)(sums >> (16 * index)) - BitOperations.PopCount(half[index] >> position);
        return before + (((int)(sums >> 48) - (2 * before)) & -(position >> 8));
    }

    public static long CountOnes(ReadOnlySpan<ulong> words)
    {
        long ones = 0;
        foreach (ulong word in words)
        {
            ones += BitOperations.PopCount(word);
        }

        return ones;
    }

    /// <summary>The ones of each word, by a table of nibbles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> PopCount(Vector256<ulong> words)
    {
        const ulong OnesOf0To7 = 0x03020201_02010100;
        const ulong OnesOf8To15 = OnesOf0To7 + EachByte;
        Vector256<byte> table = Vector256.Create(OnesOf0To7, OnesOf8To15, OnesOf0To7, OnesOf8To15).AsByte();
        var nibble = Vector256.Create(0x0F * EachByte);
        Vector256<byte> counts = Avx2.Shuffle(table, (words & nibble).AsByte()) + Avx2.Shuffle(table, ((words >>> 4) & nibble).AsByte());
        return Avx2.SumAbsoluteDifferences(counts, Vector256<byte>.Zero).AsUInt64();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Ones(ref ulong words, int index, ulong flip) => BitOperations.PopCount(Unsafe.Add(ref words, index) ^ flip);

    /// <summary>Passes over some words, and takes their ones off the rank, unless the answer lies in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pass(int words, int ones, ref int rank)
    {
        int beyond = (ones - rank - 1) >> 31;
        rank -= ones & beyond;
        return words & beyond;
    }

    // Every byte is below 128, so no subtraction borrows from its neighbour.
    private static int CountBytesUpTo(ulong bytes, int limit) => BitOperations.PopCount(((((ulong)limit * EachByte) | HighBits) - bytes) & HighBits);
}
