using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Queries, and the proven rank range of each.</summary>
internal sealed record Queries(PackedStrings Texts, RankRange[] Ranges)
{
    public int Count => Ranges.Length;

    public static Queries Prove(PackedStrings texts, PackedStrings keys)
    {
        var ranges = new RankRange[texts.Count];
        Parallel.For(0, ranges.Length, i =>
        {
            ranges[i] = BinarySearch.Locate(keys, texts[i]);
            if (!keys.HasRange(texts[i], ranges[i]))
            {
                throw Certificates.WrongAnswer(BinarySearch.Name, texts[i], ranges[i]);
            }
        });
        return new Queries(texts, ranges);
    }

    public Queries Slice(int start, int count) => new(PackedStrings.Generate(count, i => Texts[start + i]), Ranges[start..(start + count)]);
}

/// <summary>A way to make a query from a uniformly chosen key.</summary>
internal sealed class Workload(string name, Func<ReadOnlySpan<byte>, Random, ReadOnlySpan<byte>> makeQuery)
{
    public static Workload Prefixes { get; } = new("random prefixes", (key, random) => key[..random.Next(1, key.Length + 1)]);

    public static IReadOnlyList<Workload> All { get; } = [Prefixes, new("whole keys", (key, _) => key)];

    public string Name => name;

    /// <summary>The same queries in every run.</summary>
    public Queries Draw(PackedStrings keys, int count)
    {
        var random = new Random(2010);
        return Queries.Prove(PackedStrings.Generate(count, _ => makeQuery(keys[random.Next(keys.Count)], random)), keys);
    }
}
