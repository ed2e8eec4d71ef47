using System.Diagnostics;
using HighPerfPrefix.Benchmarks.Contenders;
using HighPerfPrefix.Benchmarks.Reports;

namespace HighPerfPrefix.Benchmarks.Comparison;

/// <summary>
/// Times operations on one workload, in this process and on one thread, and checks every answer. A fast operation
/// gets the whole workload in each pass. A slow one gets one slice of it, and another in the next pass.
/// </summary>
internal sealed class QueryRace(Operation[] operations, Queries queries)
{
    private const int SliceQueries = 1 << 16;
    private const int TrialQueries = 1 << 13;
    private const int WarmUpQueries = 256;
    private const double SlowNanoseconds = 1000;

    private readonly Queries[] _slices = [.. Enumerable.Range(0, queries.Count / SliceQueries).Select(slice => queries.Slice(slice * SliceQueries, SliceQueries))];

    /// <summary>The JIT gives a method its final code only after many calls and a pause, which a few long passes would not offer.</summary>
    public void WarmUp(TimeSpan duration)
    {
        Queries sample = queries.Slice(0, WarmUpQueries);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < duration;)
        {
            Array.ForEach(operations, operation => operation.Time(sample));
        }
    }

    public IEnumerable<Figure> Run(int passes, string input, string? workload)
    {
        bool[] isSlow = [.. operations.Select((operation, row) => operation.Time(queries.Slice(row * TrialQueries % queries.Count, TrialQueries)).Nanoseconds >= SlowNanoseconds)];

        // The operations take turns, so that a slow spell of the machine falls on all of them.
        ILookup<string, Pass> timed = (
            from pass in Enumerable.Range(0, passes)
            from row in Enumerable.Range(0, operations.Length)
            select (Operation: operations[row], Slice: isSlow[row] ? pass + row : (int?)null))
            .ToLookup(turn => turn.Operation.Name, turn => turn.Slice is int slice ? TimeSlice(turn.Operation, slice) : turn.Operation.Time(queries));

        double? baseline = timed[BinarySearch.Name].Min(pass => (double?)pass.Nanoseconds);
        foreach (IGrouping<string, Pass> row in timed)
        {
            double best = row.Min(pass => pass.Nanoseconds);
            yield return new Figure(Metric.Nanoseconds, row.Key, input, best, workload);
            yield return new Figure(Metric.AllocatedBytes, row.Key, input, row.Max(pass => pass.AllocatedBytes), workload);
            if (baseline is not null && row.Key != BinarySearch.Name)
            {
                yield return new Figure(Metric.SpeedUp, row.Key, input, baseline.Value / best, workload);
            }
        }
    }

    private Pass TimeSlice(Operation operation, int slice)
    {
        // A long pass would keep the baseline's first levels in the cache. Starting it cold would flatter every ratio.
        if (operation.Name == BinarySearch.Name)
        {
            operation.Time(_slices[(slice + 1) % _slices.Length]);
        }

        return operation.Time(_slices[slice % _slices.Length]);
    }
}
