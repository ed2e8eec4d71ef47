using System.Numerics;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>
/// The number of ones before each line of 512 bits, in 3.2% of the bits: its low 16 bits for every line, and all of
/// it for every 128th. Neighbouring counts differ by little, so their low bits are enough to compare them.
/// </summary>
internal readonly struct RankTable
{
    public const int LineBits = 512;
    public const int LineBytes = LineBits / 8;
    public const int LineShift = 9;
    public const int GroupShift = 7;

    /// <summary>The lines that one vector comparison searches. That many counts follow the last line's.</summary>
    public const int WindowLines = 16;

    private readonly Region _groupCounts;
    private readonly Region _lineCounts;

    public RankTable(LayoutReader layout, long lineCount)
    {
        _groupCounts = layout.ReadArray();
        _lineCounts = layout.ReadArray();
        IndexFormatException.ThrowIf(
            _groupCounts.WordCount != (lineCount >> GroupShift) + 1 || _lineCounts.Length != (lineCount + WindowLines) * sizeof(ushort));
    }

    private static Vector256<short> BitsBeforeWindowLines => Vector256.Create((short)1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16) << LineShift;

    /// <summary>The lines that hold a vector. There is always room for one more bit, so its length has a rank.</summary>
    public static long LinesFor(long length) => (length >> LineShift) + 1;

    /// <summary>The ones or zeros before a line. The caller keeps it between 0 and the line count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long CountBefore(long line, bool zeros = false)
    {
        long group = _groupCounts.ReadUnchecked<long>((line >> GroupShift) * sizeof(long));
        long ones = group + (ushort)(LowBitsOfOnesBefore(line) - group);
        return zeros ? (line << LineShift) - ones : ones;
    }

    /// <summary>A rank less the count before the line that holds it. The caller keeps the line at most the line count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RankWithin(long line, long rank, bool zeros) =>
        (ushort)(zeros ? rank - (line << LineShift) + LowBitsOfOnesBefore(line) : rank - LowBitsOfOnesBefore(line));

    /// <summary>
    /// The line that holds the one or zero of a rank, given that it lies from <paramref name="first"/> to
    /// <paramref name="last"/>. The caller keeps both below the line count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FindLine(long rank, long first, long last, bool zeros)
    {
        if (last - first > WindowLines)
        {
            first = FindWindow(rank, first, last - first, zeros);
        }

        Vector256<short> counts = _lineCounts.ReadUnchecked<Vector256<short>>((first + 1) * sizeof(ushort));
        if (zeros)
        {
            counts = Vector256.Create((short)(first << LineShift)) + BitsBeforeWindowLines - counts;
        }

        // Within a window, counts differ from the rank by less than 2^15, so the wrapped difference has the true sign.
        uint linesBeyond = (Vector256.Create((short)rank) - counts).ExtractMostSignificantBits();
        return first + WindowLines - BitOperations.PopCount(linesBeyond);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long line) => _lineCounts.Prefetch(line * sizeof(ushort));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long LowBitsOfOnesBefore(long line) => _lineCounts.ReadUnchecked<ushort>(line * sizeof(ushort));

    // A binary search with no branch on the counts. It never passes first + span.
    private long FindWindow(long rank, long first, long span, bool zeros)
    {
        while (span > WindowLines)
        {
            long half = (span + 1) >> 1;
            first += half & ((CountBefore(first + half, zeros) - rank - 1) >> 63);
            span -= half;
        }

        return first;
    }
}
