using System.Numerics;
using System.Runtime.InteropServices;

namespace HighPerfPrefix.Benchmarks.Parts;

/// <summary>Random bits with a count before every word: too large to compete, and simple enough to judge those that do.</summary>
internal sealed class PlainBits
{
    private readonly int[] _onesBefore;

    /// <summary>Each bit is set with a chance of one in 2^<paramref name="sparsity"/>.</summary>
    public PlainBits(int length, int sparsity)
    {
        var random = new Random(sparsity);
        Words = new ulong[length / 64];
        _onesBefore = new int[Words.Length + 1];
        for (int i = 0; i < Words.Length; i++)
        {
            Words[i] = ulong.MaxValue;
            for (int round = 0; round < sparsity; round++)
            {
                Words[i] &= (ulong)random.NextInt64() ^ ((ulong)random.Next(2) << 63);
            }

            _onesBefore[i + 1] = _onesBefore[i] + BitOperations.PopCount(Words[i]);
        }
    }

    public ulong[] Words { get; }

    public ReadOnlySpan<byte> Bytes => MemoryMarshal.AsBytes(Words.AsSpan());

    public long Length => 64L * Words.Length;

    public long OneCount => _onesBefore[^1];

    public bool IsRank(long position, long answer) => answer == Rank(position);

    public bool IsSelect(long rank, long answer) => Holds(answer, bit: 1) && Rank(answer) == rank;

    public bool IsSelectZero(long rank, long answer) => Holds(answer, bit: 0) && answer - Rank(answer) == rank;

    private long Rank(long position) => _onesBefore[position / 64] + BitOperations.PopCount(Words[position / 64] & ((1UL << (int)position) - 1));

    private bool Holds(long position, ulong bit) => position >= 0 && position < Length && ((Words[position / 64] >> (int)position) & 1) == bit;
}
