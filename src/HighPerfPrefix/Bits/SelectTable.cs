using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Bits;

/// <summary>Which selects a bit vector is built to answer. Each table costs up to 1.25% of the bits.</summary>
[Flags]
internal enum SelectTables
{
    None = 0,
    Ones = 1,
    Zeros = 2,
    Both = Ones | Zeros,
}

/// <summary>
/// The line of every 2^k-th one (or zero) of a bit vector, in 32 bits, and then the line of the last. The builder
/// fits k to the density, so that samples lie 5 to 10 lines apart on average. A table that was left out is empty.
/// </summary>
internal readonly struct SelectTable
{
    private readonly Region _samples;
    private readonly long _lineCount;
    private readonly int _shift;

    public SelectTable(LayoutReader layout, long lineCount)
    {
        _lineCount = lineCount;
        _shift = (int)layout.ReadCount(max: 63);
        _samples = layout.ReadArray();
    }

    /// <summary>The first and the last line that can hold a rank. Both are below the line count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long First, long Last) LinesAround(long rank)
    {
        ulong pair = _samples.Read<ulong>((rank >> _shift) * sizeof(uint));
        long first = (uint)pair, last = (long)(pair >> 32);
        IndexFormatException.ThrowIf(first > last || last >= _lineCount);
        return (first, last);
    }

    /// <summary>The point that lies between two others as a rank does between its samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Interpolate(long rank, long first, long last) => first + (((last - first) * (rank & ~(-1L << _shift))) >> _shift);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(long rank) => _samples.Prefetch((rank >> _shift) * sizeof(uint));
}
