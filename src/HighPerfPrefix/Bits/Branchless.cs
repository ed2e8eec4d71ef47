namespace HighPerfPrefix.Bits;

/// <summary>Choices made with masks, for conditions that a branch predictor cannot learn. The JIT emits no conditional move inside a loop.</summary>
internal static class Branchless
{
    /// <summary>All ones if the condition holds, else zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Mask(bool condition) => -(long)Unsafe.BitCast<bool, byte>(condition);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Select(long mask, long whenSet, long whenClear) => whenClear ^ ((whenSet ^ whenClear) & mask);

    /// <summary>The smaller of two numbers that are not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Min(int left, int right) => right + ((left - right) & ((left - right) >> 31));
}
