using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using HighPerfPrefix.Benchmarks.Corpora;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Engines.Blocked;
using HighPerfPrefix.Engines.Blocked.Kernels;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Vectors;

namespace HighPerfPrefix.Benchmarks.Kernels;

/// <summary>One search of a full block of random 12-letter keys for a random prefix of one of them, in cache.</summary>
public class BlockSearchBenchmarks
{
    private const int Blocks = 256;
    private const int KeyBytes = 12;

    private readonly byte[] _codes = new byte[Blocks * Block.MaxKeys];
    private PackedStrings _queries = null!;

    public static IEnumerable<string> SupportedKernels =>
        from kernel in new (string Name, bool IsSupported)[]
        {
            ("scalar", true),
            ("vector128", Lanes128.IsSupported),
            ("avx2", Lanes256.IsSupported),
            ("avx512", Lanes512.IsSupported),
        }
        where kernel.IsSupported
        select kernel.Name;

    [ParamsSource(nameof(SupportedKernels))]
    public string Kernel { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        byte[][][] blocks = [.. Enumerable.Range(0, Blocks).Select(block => FillBlock(_codes.AsSpan(FirstCodeFor(block), Block.MaxKeys), random))];
        _queries = PackedStrings.Generate(KernelSuite.Inputs, i => blocks[i % Blocks][random.Next(Block.MaxKeys)].AsSpan(0, random.Next(1, KeyBytes + 1)));

        long expected = Enumerable.Range(0, _queries.Count).Sum(i =>
            Array.FindIndex(blocks[i % Blocks], key => key.AsSpan().StartsWith(_queries[i]))
            + Array.FindLastIndex(blocks[i % Blocks], key => key.AsSpan().StartsWith(_queries[i])) + 1);
        if (Search() != expected)
        {
            throw new BenchmarkException($"The {Kernel} kernel disagrees with a linear scan.");
        }
    }

    /// <summary>Returns the sum of both ends of every answer.</summary>
    [Benchmark(OperationsPerInvoke = KernelSuite.Inputs)]
    public long Search() => Kernel switch
    {
        "avx512" => SearchWithVectors<Vector512<byte>, Lanes512>(),
        "avx2" => SearchWithVectors<Vector256<byte>, Lanes256>(),
        "vector128" => SearchWithVectors<Vector128<byte>, Lanes128>(),
        _ => SearchWithScalars(),
    };

    private static int FirstCodeFor(int query) => query % Blocks * Block.MaxKeys;

    private static byte[][] FillBlock(Span<byte> codes, Random random)
    {
        byte[][] keys = [.. Enumerable.Range(0, codes.Length).Select(_ => random.GetItems("abcdefgh"u8, KeyBytes))];
        Array.Sort(keys, (left, right) => left.AsSpan().SequenceCompareTo(right));
        for (int i = 0; i + 1 < keys.Length; i++)
        {
            codes[i] = (byte)BranchCode.Between(keys[i], keys[i + 1], keys[i].AsSpan().CommonPrefixLength(keys[i + 1]));
        }

        return keys;
    }

    private long SearchWithVectors<TVector, TLanes>()
        where TVector : struct
        where TLanes : struct, ILanes<TVector>
    {
        var window = default(Window);
        long sum = 0;
        for (int i = 0; i < KernelSuite.Inputs; i++)
        {
            ReadOnlySpan<byte> query = _queries[i];
            Window.Fill(ref window, query);
            (int start, int end) = VectorKernel<TVector, TLanes>.SearchBlock(
                in _codes[FirstCodeFor(i)], Block.MaxKeys, in Unsafe.As<Window, byte>(ref window), query.Length * BranchCode.PerByte);
            sum += start + end;
        }

        return sum;
    }

    private long SearchWithScalars()
    {
        long sum = 0;
        for (int i = 0; i < KernelSuite.Inputs; i++)
        {
            ReadOnlySpan<byte> query = _queries[i];
            (int start, int end) = ScalarKernel.SearchBlock<byte>(_codes.AsSpan(FirstCodeFor(i), Block.MaxKeys - 1), query, query.Length * BranchCode.PerByte);
            sum += start + end;
        }

        return sum;
    }
}
