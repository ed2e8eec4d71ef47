namespace HighPerfPrefix;

/// <summary>A key, by its rank, and its weight.</summary>
/// <param name="Rank">The key's position in byte order.</param>
/// <param name="Weight">The sum of the weights that it was added with.</param>
/// <example>
/// <code>
/// using var builder = new PrefixIndexBuilder(new BuildOptions { Weighted = true });
/// builder.Add("march", 5);
/// builder.Add("may", 8);
/// using PrefixIndex index = builder.Build();
///
/// var best = new WeightedRank[1];
/// index.Top("ma", best);
/// Console.WriteLine($"{index.GetString(best[0].Rank)} {best[0].Weight}"); // may 8
/// </code>
/// </example>
public readonly record struct WeightedRank(long Rank, long Weight);
