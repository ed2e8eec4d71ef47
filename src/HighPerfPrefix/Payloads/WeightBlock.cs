using System.Numerics;
using System.Runtime.Intrinsics;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Payloads;

/// <summary>
/// 32 weights, one to a lane, sliced into as many planes as the largest has bits: plane b holds bit b of every lane.
/// One word operation per plane then works on all lanes at once, with nothing to unpack, on any processor.
/// </summary>
internal readonly ref struct WeightBlock(ReadOnlySpan<uint> planes)
{
    public const int LaneShift = 5;
    public const int Lanes = 1 << LaneShift;
    public const int MaxPlanes = 63;

    private readonly ReadOnlySpan<uint> _planes = planes;

    /// <summary>The mask of the lanes before one, which may be <see cref="Lanes"/>.</summary>
    public static uint LanesBefore(long lane) => (uint)((1UL << (int)lane) - 1);

    /// <summary>The total weight of the lanes in a mask.</summary>
    public long Sum(uint lanes)
    {
        long sum = 0;
        for (int bit = _planes.Length - 1; bit >= 0; bit--)
        {
            sum += sum + BitOperations.PopCount(_planes[bit] & lanes);
        }

        return sum;
    }

    /// <summary>Writes every lane's weight, a vector of lanes at a time.</summary>
    public void Unpack(Span<long> weights)
    {
        for (int lane = 0; lane < Lanes; lane += Vector256<long>.Count)
        {
            Vector256<long> own = Vector256.Create(1L, 2, 4, 8) << lane, sums = Vector256<long>.Zero;
            for (int bit = _planes.Length - 1; bit >= 0; bit--)
            {
                sums = sums + sums - Vector256.Equals(Vector256.Create((long)_planes[bit]) & own, own);
            }

            sums.CopyTo(weights[lane..]);
        }
    }

    /// <summary>The lanes that weigh at least a bound, which is not negative: those from which subtracting it borrows nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint AtLeast(long bound)
    {
        uint borrows = 0;
        foreach (uint plane in _planes)
        {
            uint subtracted = (uint)-(bound & 1);
            borrows = (subtracted & ~plane) | (borrows & (subtracted | ~plane));
            bound >>= 1;
        }

        return bound == 0 ? ~borrows : 0;
    }

    /// <summary>
    /// The first of the heaviest lanes in a mask that is not empty. From the top bit down, a lane drops out if another
    /// has a bit that it lacks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Lane, long Weight) Heaviest(uint lanes)
    {
        long contenders = lanes, weight = 0;
        for (int bit = _planes.Length - 1; bit >= 0; bit--)
        {
            long having = contenders & _planes[bit];
            long anyHas = -having >> 63;
            contenders = Branchless.Select(anyHas, having, contenders);
            weight += weight - anyHas;
        }

        return (BitOperations.TrailingZeroCount(contenders), weight);
    }
}
