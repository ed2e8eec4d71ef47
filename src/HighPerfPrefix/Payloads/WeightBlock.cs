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

    /// <summary>Writes the low 32 bits of every lane's weight. Each plane gives all lanes their next bit, eight to a vector.</summary>
    public void Unpack(Span<int> weights)
    {
        Vector256<int> own = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128), first = default, second = default, third = default, fourth = default;
        for (int bit = _planes.Length - 1; bit >= 0; bit--)
        {
            var plane = Vector256.Create((int)_planes[bit]);
            (first, second) = (Append(first, plane, own), Append(second, plane, own << 8));
            (third, fourth) = (Append(third, plane, own << 16), Append(fourth, plane, own << 24));
        }

        first.CopyTo(weights);
        second.CopyTo(weights[8..]);
        third.CopyTo(weights[16..]);
        fourth.CopyTo(weights[24..]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<int> Append(Vector256<int> sums, Vector256<int> plane, Vector256<int> own) => sums + sums - Vector256.Equals(plane & own, own);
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
