namespace HighPerfPrefix.Hashing;

/// <summary>How builders make hashing exact: they look for collisions, and start again with the next seed.</summary>
internal static class Seeds
{
    private const int MaxSeeds = 100;

    /// <summary>Tries the seeds from 0 on until an attempt returns true.</summary>
    public static void TryUntil(Func<PrefixHasher, bool> attempt)
    {
        for (ulong seed = 0; seed < MaxSeeds; seed++)
        {
            if (attempt(new PrefixHasher(seed)))
            {
                return;
            }
        }

        throw new InvalidOperationException($"The keys' prefixes have colliding hashes under {MaxSeeds} seeds; split the keys over several indexes.");
    }
}
