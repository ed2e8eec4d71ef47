using System.Diagnostics;
using System.Numerics;

namespace HighPerfPrefix.Bits;

/// <summary>The paper's 2-fattest numbers: in an interval, the one with the most trailing zeros.</summary>
internal static class FatNumbers
{
    /// <summary>The 2-fattest number above <paramref name="low"/> and at most <paramref name="high"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Fattest(int low, int high)
    {
        Debug.Assert(low >= 0 && low < high);
        return high & (int.MinValue >> BitOperations.LeadingZeroCount((uint)(low ^ high)));
    }

    /// <summary>
    /// The next number with more trailing zeros. Starting from low + 1, it lists every length that a fat binary
    /// search with that lower bound can probe.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int NextFatter(int number) => number + (number & -number);

    /// <summary>The first number above <paramref name="floor"/> that <see cref="NextFatter"/> lists for the lower bound <paramref name="low"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FirstProbeAbove(int low, int floor)
    {
        // Each probe is the lower bound rounded up past its last few bits. The floor needs all up to the first that differs.
        int differing = low ^ Math.Max(low, floor);
        return (low | (int)((1UL << (32 - BitOperations.LeadingZeroCount((uint)differing))) - 1)) + 1;
    }
}
