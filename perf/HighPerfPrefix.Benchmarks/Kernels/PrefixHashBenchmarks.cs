using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using HighPerfPrefix.Hashing;

namespace HighPerfPrefix.Benchmarks.Kernels;

/// <summary>The hashing that one query needs, by the query's length.</summary>
public class PrefixHashBenchmarks
{
    private readonly PrefixHasher _hasher = new(seed: 1);
    private byte[] _text = [];

    [Params(8, 64, 256, 4096)]
    public int Bytes { get; set; }

    [GlobalSetup]
    public void Prepare() => new Random(1).NextBytes(_text = new byte[Bytes]);

    [Benchmark]
    [SkipLocalsInit]
    public ulong WholeString()
    {
        Unsafe.SkipInit(out PrefixHashes hashes);
        hashes.Prepare(_hasher, _text, _text.Length);
        return hashes.Of(_hasher, _text, _text.Length);
    }

    /// <summary>The prefixes that a fat binary search probes when each probe matches.</summary>
    [Benchmark]
    [SkipLocalsInit]
    public ulong PrefixesOfOneSearch()
    {
        Unsafe.SkipInit(out PrefixHashes hashes);
        hashes.Prepare(_hasher, _text, _text.Length);
        ulong sum = 0;
        for (int rest = _text.Length / 2; rest > 0; rest /= 2)
        {
            sum += hashes.Of(_hasher, _text, _text.Length - rest);
        }

        return sum;
    }
}
