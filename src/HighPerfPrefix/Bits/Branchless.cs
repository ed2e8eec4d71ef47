namespace HighPerfPrefix.Bits;

/// <summary>Choices made with masks, for conditions that a branch predictor cannot learn. The JIT emits no conditional move inside a loop.</summary>
internal static class Branchless
{
    /// <summary>1 if the condition holds, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(bool condition) => Unsafe.BitCast<bool, byte>(condition);

    /// <summary>All ones if the condition holds, else zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Mask(bool condition) => -(long)Bit(condition);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Select(long mask, long whenSet, long whenClear) => whenClear ^ ((whenSet ^ whenClear) & mask);
}
