using System.Buffers.Binary;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Sweeps;

/// <summary>
/// Index size against key length, on the sets that prove the paper's lower bound for exact counts. Every two-byte
/// head starts two keys: one goes on with zeros, and the other with zeros and a single 1 at a random place.
/// </summary>
internal static class KeyLengthSweep
{
    private const int HeadBytes = sizeof(ushort);
    private const int KeyCount = 2 << (8 * HeadBytes);
    private const int ShortestKey = 4;
    private const int LongestKey = 1024;
    private const int CheckedPairs = 1 << 12;

    private static readonly Plot Plot = new($"Index size on the lower bound's hard sets of {KeyCount:N0} keys", "key length in bytes", "bits per key");

    public static void Run(string plotDirectory)
    {
        List<Figure> figures = [];
        for (int length = ShortestKey; length <= LongestKey; length *= 2)
        {
            figures.AddRange(BitsPerKey(length).Select(size => new Figure(Metric.BitsPerKey, size.Name, Plot.InputAt(length), size.Bits)));
        }

        MarkdownReport.Print($"{Plot.Title}, by key length in bytes", figures);
        Plot.Save(figures, plotDirectory, "space-by-key-length.svg");
    }

    private static IEnumerable<(string Name, double Bits)> BitsPerKey(int length)
    {
        PackedStrings keys = HardSet(length);
        QuerySet branchings = PrefixesAtBranchings(keys);
        long hollowTrieBits = 0;

        // The bound is for an index without its keys.
        foreach (IndexEngine engine in (IndexEngine[])[IndexEngine.Blocked, IndexEngine.ZFast, IndexEngine.ConstantTime])
        {
            using var scratch = new ScratchDirectory();
            using var contender = new IndexContender(keys, engine, scratch.Path);
            contender.Operations.First().Time(branchings);
            hollowTrieBits = contender.Index.Info.HollowTrieBits!.Value;
            yield return (contender.Name, 8.0 * contender.Index.Info.IndexBytes / KeyCount);
        }

        yield return ("HT(S)", (double)hollowTrieBits / KeyCount);

        // Counts of prefixes of whole bytes reveal, for each pair, in which byte its keys part.
        yield return ("lower bound", Math.Log2(length - HeadBytes) / 2);
    }

    private static PackedStrings HardSet(int length)
    {
        var random = new Random(length);
        byte[] key = new byte[length];
        return PackedStrings.Generate(KeyCount, rank =>
        {
            Array.Clear(key);
            BinaryPrimitives.WriteUInt16BigEndian(key, (ushort)(rank / 2));
            key[random.Next(HeadBytes, length)] = (byte)((rank % 2) << random.Next(8));
            return key;
        });
    }

    /// <summary>For evenly spaced pairs, each key's prefixes that end right before and right after the two part.</summary>
    private static QuerySet PrefixesAtBranchings(PackedStrings keys) => QuerySet.Prove(
        PackedStrings.Generate(4 * CheckedPairs, i =>
        {
            int first = i / 4 * (KeyCount / CheckedPairs);
            return keys[first + (i & 1)][..(keys[first].CommonPrefixLength(keys[first + 1]) + ((i >> 1) & 1))];
        }),
        keys);
}
