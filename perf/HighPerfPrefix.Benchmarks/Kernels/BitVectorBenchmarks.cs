using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;

namespace HighPerfPrefix.Benchmarks.Kernels;

/// <summary>Rank and select at random places among random bits, half of them set.</summary>
public class BitVectorBenchmarks
{
    private readonly long[] _answers = new long[KernelSuite.Inputs];
    private BitVector _bits = null!;
    private long[] _positions = [];
    private long[] _ranks = [];

    [Params(1 << 18, 1 << 30)]
    public int Bits { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        ulong[] words = new ulong[Bits / 64];
        random.NextBytes(MemoryMarshal.AsBytes(words.AsSpan()));
        _bits = BitVector.Build(words, Bits);
        _positions = KernelSuite.RandomBelow(Bits, random);
        _ranks = KernelSuite.RandomBelow(_bits.OneCount, random);
    }

    [GlobalCleanup]
    public void Release() => _bits.Dispose();

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public void Rank()
    {
        for (int i = 0; i < _answers.Length; i++)
        {
            _answers[i] = _bits.Rank(_positions[i]);
        }
    }

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public void RankBatched() => _bits.Rank(_positions, _answers);

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public void Select()
    {
        for (int i = 0; i < _answers.Length; i++)
        {
            _answers[i] = _bits.Select(_ranks[i]);
        }
    }

    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public void SelectBatched() => _bits.Select(_ranks, _answers);
}
