using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>A way to make a query from a uniformly chosen key.</summary>
internal sealed class Workload(string name, Func<ReadOnlySpan<byte>, Random, ReadOnlySpan<byte>> makeQuery)
{
    public const int QueryCount = 1 << 19;

    public static Workload Prefixes { get; } = new("random prefixes", (key, random) => key[..random.Next(1, key.Length + 1)]);

    public static IReadOnlyList<Workload> All { get; } = [Prefixes, new("whole keys", (key, _) => key)];

    public string Name => name;

    /// <summary>The same queries in every run.</summary>
    public PackedStrings Draw(PackedStrings keys)
    {
        var random = new Random(2010);
        return PackedStrings.Generate(QueryCount, _ => makeQuery(keys[random.Next(keys.Count)], random));
    }
}
