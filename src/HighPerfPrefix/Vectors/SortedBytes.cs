using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Vectors;

/// <summary>Searches a short run of ascending bytes, such as the first bytes of a node's children.</summary>
internal static class SortedBytes
{
    /// <summary>How many of the bytes are at most the value. It may load a vector past them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountAtMost(ref readonly byte sorted, int count, byte value)
    {
        // The runs are short, and 64 lanes would always touch a second cache line.
        if (Lanes256.IsSupported)
        {
            return CountAtMost<Vector256<byte>, Lanes256>(in sorted, count, value);
        }

        return Lanes128.IsSupported
            ? CountAtMost<Vector128<byte>, Lanes128>(in sorted, count, value)
            : CountAtMostByScan(MemoryMarshal.CreateReadOnlySpan(in sorted, count), value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountAtMost<TVector, TLanes>(ref readonly byte sorted, int count, byte value)
        where TVector : struct
        where TLanes : struct, ILanes<TVector>
    {
        TVector values = TLanes.Repeat(value);
        int found = 0;
        ref byte next = ref Unsafe.AsRef(in sorted);
        for (; count > TLanes.Count; count -= TLanes.Count, next = ref Unsafe.Add(ref next, TLanes.Count))
        {
            found += BitOperations.PopCount(TLanes.AtMost(TLanes.Load(in next), values));
        }

        return found + BitOperations.PopCount(WideMath.LowBits(TLanes.AtMost(TLanes.Load(in next), values), count));
    }

    public static int CountAtMostByScan(ReadOnlySpan<byte> sorted, byte value)
    {
        int found = 0;
        while (found < sorted.Length && sorted[found] <= value)
        {
            found++;
        }

        return found;
    }
}
