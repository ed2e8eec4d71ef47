namespace HighPerfPrefix.Functions.Codes;

/// <summary>What a code stands for: one value, or a range of them that the raw bits after the code tell apart.</summary>
internal readonly record struct Symbol(ulong Least, int RawBits)
{
    /// <summary>The range of all values of one bit length.</summary>
    public static Symbol OfWidth(int width) => width == 0 ? default : new Symbol(1UL << (width - 1), width - 1);
}
