namespace HighPerfPrefix.Hashing;

/// <summary>Seeded random numbers from <see cref="SplitMix"/>. Integer arithmetic makes them the same on every machine.</summary>
internal struct RandomStream(ulong seed)
{
    private ulong _state = SplitMix.Mix(seed);

    /// <summary>A uniform number from 0 up to, but not including, a positive limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Below(long limit)
    {
        // Lemire's method: scaling a word favours some results by one word each, and those words are drawn again.
        while (true)
        {
            _state += SplitMix.Golden;
            ulong scaled = Math.BigMul(SplitMix.Mix(_state), (ulong)limit, out ulong fraction);
            if (fraction >= (ulong)limit || fraction >= (ulong)-limit % (ulong)limit)
            {
                return (long)scaled;
            }
        }
    }
}
