using System.Diagnostics;
using System.Globalization;
using System.Text;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>
/// Times reading keys: random ones by their numbers, and all of them in order. It uses the files that the other races
/// have built. Each side adds up the length and the last byte of every key that it reads, and that sum is checked.
/// </summary>
internal sealed class KeyRace(PackedStrings keys, string directory, ExternalFiles external)
{
    public const string ByRank = "key by rank", Listing = "listing every key";

    private const int RandomKeys = 1 << 17;
    private const string Marisa = "marisa-fastest";

    private readonly Random _random = new(1);

    public IEnumerable<Figure> Run(int passes, string corpus, Func<string, bool> isSelected)
    {
        string[] ours = [.. ((string[])["blocked", "auto", IndexContender.Compressed, "grammar"]).Where(name => File.Exists(PathOf($"{name}.hpx")))];
        PrefixIndex[] indexes = Array.ConvertAll(ours, name => PrefixIndex.Open(PathOf($"{name}.hpx")));
        long total = Enumerable.Range(0, keys.Count).Sum(rank => DigestOf(keys[rank]));
        List<(string Row, Func<double> Time)> rows =
        [
            .. ours.Zip(indexes, (name, index) => ($"{name}: {ByRank}", (Func<double>)(() => TimeByRank(index)))),
            .. File.Exists(external.PathOfStructure(Marisa, directory))
                ? [($"{ExternalProgram.FastestMarisa}: {ByRank}", () => TimePeer(Marisa, "keys", expected: RandomKeys))]
                : ((string, Func<double>)[])[],
            .. ours.Zip(indexes, (name, index) => ($"{name}: {Listing}", (Func<double>)(() => TimeListing(index, total)))),
            .. File.Exists(external.PathOfStructure("fst", directory))
                ? [($"fst: {Listing}", () => TimePeer("fst", "list", expected: total))]
                : ((string, Func<double>)[])[],
        ];
        rows.RemoveAll(row => !isSelected(row.Row));

        using Core core = Core.TakeFirst();
        Figure[] figures =
        [
            .. Enumerable.Repeat(rows, passes).SelectMany(round => round).ToLookup(row => row.Row, row => row.Time())
                .Select(row => Figure.MedianOf(row, Metric.KeyNanoseconds, row.Key, corpus)),
        ];
        Array.ForEach(indexes, index => index.Dispose());
        return figures;
    }

    private static long DigestOf(ReadOnlySpan<byte> key) => key.Length + key[^1];

    private static double Checked(long digest, long expected, double nanoseconds) =>
        digest == expected ? nanoseconds : throw new BenchmarkException($"Reading keys gave the sum {digest}, and should give {expected}.");

    private string PathOf(string file) => Path.Combine(directory, file);

    /// <summary>As in the peer, an untimed round of other keys fills the caches first.</summary>
    private double TimeByRank(PrefixIndex index)
    {
        Span<byte> scratch = stackalloc byte[4096];
        double nanoseconds = 0;
        for (int round = 0; round < 2; round++)
        {
            int[] ranks = [.. Enumerable.Range(0, RandomKeys).Select(_ => _random.Next(keys.Count))];
            (long start, long digest) = (Stopwatch.GetTimestamp(), 0);
            foreach (int rank in ranks)
            {
                digest += DigestOf(index.GetKey(rank, scratch));
            }

            nanoseconds = Stopwatch.GetElapsedTime(start).TotalNanoseconds / RandomKeys;
            Checked(digest, ranks.Sum(rank => DigestOf(keys[rank])), nanoseconds);
        }

        return nanoseconds;
    }

    private double TimeListing(PrefixIndex index, long expected)
    {
        (long start, long digest) = (Stopwatch.GetTimestamp(), 0);
        foreach (ReadOnlySpan<byte> key in index.Search(""u8))
        {
            digest += DigestOf(key);
        }

        return Checked(digest, expected, Stopwatch.GetElapsedTime(start).TotalNanoseconds / keys.Count);
    }

    /// <summary>A peer prints its nanoseconds per key, and a number to check.</summary>
    private double TimePeer(string peer, string verb, long expected)
    {
        string structure = external.PathOfStructure(peer, directory);
        string[] reply = Encoding.UTF8.GetString(Tool.Capture("env", HugePageParity.ForMalloc, external.Find(peer)!, verb, structure).Output).Split();
        return Checked(long.Parse(reply[1], CultureInfo.InvariantCulture), expected, double.Parse(reply[0], CultureInfo.InvariantCulture));
    }
}
