using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Comparison;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Large;

/// <summary>Builds a file from generated keys and from a tenth as many, in order and out of it. It checks sampled answers and times queries.</summary>
internal static class LargeBuild
{
    private const int Samples = 20_000;
    private const int WarmUpKeys = 1 << 20;
    private const long SortMemory = 512 << 20;
    private const long AllowedBytes = 1 << 30;

    // A prime above any count of keys, so that stepping by it visits every rank once.
    private const long Stride = 1_000_000_000_039;

    private const string WithQueries = "building and querying";

    private static readonly Target[] Targets =
    [
        new("exact count, batched, times single counts", Bound.AtLeast(3), Target.Gain(ExternalRow.ExactCount.Batched.Name, IndexContender.ExactCountRow)),
        new($"private MiB for {WithQueries}", Bound.AtMost(256), Target.Value(Metric.PrivateMebibytes, WithQueries)),
    ];

    private static readonly Target OneRead = new("reads to open", Bound.AtMost(1), Target.Value(Metric.FileReads, LargeQueries.Opening));

    public static void Run(long keyCount, IndexEngine engine, bool alsoUnsorted)
    {
        List<string[]> rows = [["", "keys", "GiB of keys", "seconds", "ns per key", "CPU ns per key", "times the tenth", "peak private MiB"]];
        List<Figure> queryTimes = [];
        long peakBytes = 0;
        foreach (bool isSorted in alsoUnsorted ? [true, false] : (bool[])[true])
        {
            _ = Measure(new GeneratedKeys(WarmUpKeys), engine, isSorted, isQueried: false);
            Outcome tenth = Measure(new GeneratedKeys(Math.Max(keyCount / 10, 1)), engine, isSorted, isQueried: false);
            Outcome whole = Measure(new GeneratedKeys(keyCount), engine, isSorted, isQueried: isSorted);
            string name = isSorted ? "sorted" : $"unsorted, {SortMemory >> 20} MiB to sort in";
            rows.AddRange(tenth.Row(name, tenth), whole.Row(name, tenth));
            queryTimes.AddRange(whole.QueryTimes);
            peakBytes = Math.Max(peakBytes, whole.PeakBytes);
        }

        MarkdownReport.Print("Large builds", queryTimes);
        MarkdownReport.PrintTable($"Generating keys, building and syncing the file; {Samples:N0} keys of each checked", rows);
        Target.Print(engine == IndexEngine.Paged ? [.. Targets, OneRead] : Targets, queryTimes);
        if (peakBytes > AllowedBytes)
        {
            throw new BenchmarkException($"A build took {peakBytes >> 20} MiB of private memory, and {AllowedBytes >> 20} are allowed.");
        }
    }

    private static Outcome Measure(GeneratedKeys keys, IndexEngine engine, bool isSorted, bool isQueried)
    {
        using var scratch = new ScratchDirectory();
        using var memory = new PrivateMemory();
        (long start, TimeSpan processorStart) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        using var builder = new PrefixIndexBuilder(scratch.PathOf("keys.hpx"), new BuildOptions { Engine = engine, MemoryLimit = SortMemory });
        long keyBytes = AddAll(builder, keys, step: isSorted ? 1 : Stride % keys.Count);
        using PrefixIndex index = builder.Build();
        var outcome = new Outcome(keys.Count, keyBytes, Stopwatch.GetElapsedTime(start), Environment.CpuUsage.TotalTime - processorStart, memory.PeakBytes);
        Check(index, keys);
        if (!isQueried)
        {
            return outcome;
        }

        string input = $"{keys.Count:N0} keys";
        var size = new Figure(Metric.BitsPerKey, "whole file", input, 8.0 * index.Info.FileBytes / keys.Count);

        // Mapped pages cannot be dropped.
        index.Dispose();
        Figure[] times = LargeQueries.Time(scratch.PathOf("keys.hpx"), keys);
        return outcome with { QueryTimes = [size, .. times, new(Metric.PrivateMebibytes, WithQueries, input, memory.PeakBytes >> 20)] };
    }

    private static long AddAll(PrefixIndexBuilder builder, GeneratedKeys keys, long step)
    {
        Span<byte> buffer = stackalloc byte[GeneratedKeys.BufferBytes];
        long keyBytes = 0;
        for (long added = 0, rank = 0; added < keys.Count; added++, rank += rank + step < keys.Count ? step : step - keys.Count)
        {
            Span<byte> key = keys.At(rank, buffer);
            builder.Add(key);
            keyBytes += key.Length;
        }

        return keyBytes;
    }

    private static void Check(PrefixIndex index, GeneratedKeys keys)
    {
        var random = new Random(1);
        Span<byte> buffer = stackalloc byte[GeneratedKeys.BufferBytes];
        for (int sample = 0; sample < Samples; sample++)
        {
            long rank = sample == 0 ? keys.Count - 1 : random.NextInt64(keys.Count);
            Span<byte> key = keys.At(rank, buffer), prefix = key[..random.Next(1, key.Length + 1)];
            bool isRight = index.KeyCount == keys.Count
                && index.GetKey(rank).SequenceEqual(key)
                && index.Rank(key) == rank
                && index.LocateWeak(prefix) == keys.Locate(prefix);

            // Mostly a prefix of no key, if it is long.
            prefix[^1] ^= 1;
            if (!isRight || index.Count(prefix) != keys.Locate(prefix).Count)
            {
                throw new BenchmarkException($"The index of {keys.Count} keys gives a wrong answer about key {rank}.");
            }
        }
    }

    private sealed record Outcome(long Keys, long KeyBytes, TimeSpan Time, TimeSpan ProcessorTime, long PeakBytes)
    {
        public Figure[] QueryTimes { get; init; } = [];

        private double PerKey => Time.TotalNanoseconds / Keys;

        public string[] Row(string name, Outcome tenth) =>
        [
            name, $"{Keys:N0}", $"{KeyBytes / (double)(1 << 30):F2}", $"{Time.TotalSeconds:F1}", $"{PerKey:F0}",
            $"{ProcessorTime.TotalNanoseconds / Keys:F0}", $"{PerKey / tenth.PerKey:F2}", $"{PeakBytes >> 20}",
        ];
    }
}
