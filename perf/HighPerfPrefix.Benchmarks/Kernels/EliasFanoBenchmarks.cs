using BenchmarkDotNet.Attributes;

namespace HighPerfPrefix.Benchmarks.Kernels;

/// <summary>Random reads and searches in a sequence whose gaps are like the lengths of file paths.</summary>
public class EliasFanoBenchmarks
{
    private EliasFanoSequence _sequence = null!;
    private long[] _indexes = [];
    private long[] _values = [];

    [Params(1 << 16, 1 << 24)]
    public int Count { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        ulong last = 0;
        _sequence = EliasFanoSequence.Build([.. Enumerable.Range(0, Count).Select(_ => last += (ulong)random.Next(128))]);
        _indexes = KernelSuite.RandomBelow(Count - 1, random);
        _values = KernelSuite.RandomBelow((long)last, random);
    }

    [GlobalCleanup]
    public void Release() => _sequence.Dispose();

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public ulong Read()
    {
        ulong sum = 0;
        foreach (long index in _indexes)
        {
            sum += _sequence[index];
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public ulong ReadPair()
    {
        ulong sum = 0;
        foreach (long index in _indexes)
        {
            (ulong start, ulong end) = _sequence.GetPair(index);
            sum += end - start;
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public long Rank()
    {
        long sum = 0;
        foreach (long value in _values)
        {
            sum += _sequence.Rank((ulong)value);
        }

        return sum;
    }
}
