namespace HighPerfPrefix;

/// <summary>A key, by its rank, and its weight.</summary>
/// <param name="Rank">The key's position in byte order.</param>
/// <param name="Weight">The sum of the weights that it was added with.</param>
public readonly record struct WeightedRank(long Rank, long Weight);
