using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Corpora;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>Builds, checks and times the contenders on one corpus, in this process and on one thread.</summary>
internal sealed class QueryRace(string corpus, PackedStrings keys, int passes)
{
    private const int WarmUpQueries = 256;
    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(1.5);

    public Measurement Run(Func<string, bool> isSelected)
    {
        List<Contender> contenders = Contender.BuildAll(keys);
        try
        {
            Operation[] operations = [.. contenders.SelectMany(contender => contender.Operations).Where(operation => isSelected(operation.Name))];
            return new Measurement(PrefixIndex.Kernel,
            [
                new Figure(Metric.Keys, "keys", corpus, keys.Count),
                .. contenders.SelectMany(contender => contender.Sizes).Select(size => new Figure(Metric.BitsPerKey, size.Name, corpus, 8.0 * size.Bytes / keys.Count)),
                .. operations.Length == 0 ? [] : Workload.All.SelectMany(workload => Race(operations, workload)),
            ]);
        }
        finally
        {
            contenders.ForEach(contender => contender.Dispose());
        }
    }

    private IEnumerable<Figure> Race(Operation[] operations, Workload workload)
    {
        PackedStrings queries = workload.Draw(keys);
        RankRange[] ranges = ProvenRanges(queries);
        Array.ForEach(operations, operation => operation.Check(queries, ranges));
        WarmUp(operations, queries);

        // The operations take turns, so that a slow spell of the machine falls on all of them.
        ILookup<string, Pass> timed = Enumerable.Repeat(operations, passes).SelectMany(round => round)
            .ToLookup(operation => operation.Name, operation => Time(operation, queries));

        double? baseline = timed[BinarySearch.Name].Min(pass => (double?)pass.Nanoseconds);
        foreach (IGrouping<string, Pass> row in timed)
        {
            double best = row.Min(pass => pass.Nanoseconds);
            yield return new Figure(Metric.Nanoseconds, row.Key, corpus, best, workload.Name);
            yield return new Figure(Metric.AllocatedBytes, row.Key, corpus, row.Max(pass => pass.AllocatedBytes), workload.Name);
            if (baseline is not null && row.Key != BinarySearch.Name)
            {
                yield return new Figure(Metric.SpeedUp, row.Key, corpus, baseline.Value / best, workload.Name);
            }
        }
    }

    private RankRange[] ProvenRanges(PackedStrings queries)
    {
        var ranges = new RankRange[queries.Count];
        for (int i = 0; i < ranges.Length; i++)
        {
            ranges[i] = BinarySearch.Locate(keys, queries[i]);
            if (!keys.HasRange(queries[i], ranges[i]))
            {
                throw Certificates.WrongAnswer(BinarySearch.Name, queries[i], ranges[i]);
            }
        }

        return ranges;
    }

    // The JIT gives a method its final code only after many calls and a pause, which a few long passes would not offer.
    private static void WarmUp(Operation[] operations, PackedStrings queries)
    {
        var sample = PackedStrings.Generate(WarmUpQueries, i => queries[i]);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < WarmUpTime;)
        {
            Array.ForEach(operations, operation => operation.Run(sample));
        }
    }

    private static Pass Time(Operation operation, PackedStrings queries)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        long start = Stopwatch.GetTimestamp();
        operation.Run(queries);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        return new Pass(elapsed.TotalNanoseconds / queries.Count, (double)allocated / queries.Count);
    }

    /// <summary>The cost of one pass, per query.</summary>
    private readonly record struct Pass(double Nanoseconds, double AllocatedBytes);
}
