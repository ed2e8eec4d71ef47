namespace HighPerfPrefix.Hashing;

/// <summary>The SplitMix64 generator, which can jump to any place in its stream.</summary>
internal static class SplitMix
{
    public const ulong Golden = 0x9E3779B97F4A7C15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Draw(ulong seed, int index) => Mix(seed + (((ulong)index + 1) * Golden));

    /// <summary>A permutation of the words in which each output bit depends on every input bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
