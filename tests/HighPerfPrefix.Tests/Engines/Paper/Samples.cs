using HighPerfPrefix.Tests.Shared;
using HighPerfPrefix.Tests.Support;

namespace HighPerfPrefix.Tests.Engines.Paper;

/// <summary>Key sets for the parts that are built on their own.</summary>
internal static class Samples
{
    public static void ForArbitrarySets(int count, Action<SortedKeys> check) => KeySets.Arbitrary.ForCases(count, keys => check(new SortedKeys(keys)));

    public static KeyBatch Batch(this IEnumerable<byte[]> keys) => new PackedQueries([.. keys.Select(key => new Probe(key, 0, 0, true))]).Batch;

    /// <summary>Many short keys, and a few that branch hundreds of times deeper than the average key is long.</summary>
    public static SortedKeys WithFewLongKeys()
    {
        byte[] spine = new byte[6_000];
        new Random(5).NextBytes(spine);
        return new SortedKeys(
            [
                .. KeySets.Numbers(20_000),
                .. ((int[])[700, 1_500, 3_001, 3_002, 5_000, 5_990]).Select(byte[] (depth) => [.. spine[..depth], 7, 7]),
                spine,
            ]);
    }
}
