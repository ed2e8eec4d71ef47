using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Times whole processes that turn a sorted text file into an index file, each with its default options.</summary>
internal static class BuildRace
{
    public const string Ours = "hpprefix build";
    private const string Peer = "marisa-build";
    private const int Rounds = 2;

    public static IEnumerable<Figure> Run(string hpprefix, string corpus, string input)
    {
        using var scratch = new ScratchDirectory();
        string ourFile = scratch.PathOf("keys.hpx"), peerFile = scratch.PathOf("keys.marisa");

        // Counting the lines also brings the input into the page cache for both.
        int keyCount = File.ReadAllBytes(input).AsSpan().Count((byte)'\n');
        double ours = double.MaxValue, peer = double.MaxValue;
        for (int round = 0; round < Rounds; round++)
        {
            ours = Math.Min(ours, Time(hpprefix, ["build", input], ourFile).Seconds);
            (double seconds, string log) = Time(Peer, [input], peerFile);
            peer = Math.Min(peer, seconds);

            using var index = PrefixIndex.Open(ourFile);
            index.Verify();
            if (index.KeyCount != keyCount || !log.Contains($"#keys: {keyCount}\n", StringComparison.Ordinal))
            {
                throw new BenchmarkException($"{input} has {keyCount} keys, but {Ours} stored {index.KeyCount} and {Peer} reports: {log}");
            }
        }

        return
        [
            new(Metric.BitsPerKey, "marisa, keys included", corpus, 8.0 * new FileInfo(peerFile).Length / keyCount),
            new(Metric.BuildSeconds, Ours, corpus, ours),
            new(Metric.BuildSeconds, Peer, corpus, peer),
            new(Metric.BuildSpeedUp, Ours, corpus, peer / ours),
        ];
    }

    private static (double Seconds, string Log) Time(string program, string[] arguments, string output)
    {
        File.Delete(output);
        long start = Stopwatch.GetTimestamp();
        string log = Tool.Capture(program, [.. arguments, "-o", output]).Errors;
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, log);
    }
}
