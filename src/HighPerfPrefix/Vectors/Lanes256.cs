using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HighPerfPrefix.Vectors;

/// <summary>32 lanes with AVX2.</summary>
internal readonly struct Lanes256 : ILanes<Vector256<byte>>
{
    public static bool IsSupported => Avx2.IsSupported;

    public static int Count => Vector256<byte>.Count;

    public static Vector256<byte> Load(ref readonly byte first) => Vector256.LoadUnsafe(in first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe Vector256<byte> LoadGroup(ref readonly byte first) =>
        Avx2.BroadcastVector128ToVector256((byte*)Unsafe.AsPointer(ref Unsafe.AsRef(in first)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<byte> First, Vector256<byte> Next) LoadTwoGroups(ref readonly byte first)
    {
        Vector256<byte> both = Load(in first);
        return (Avx2.Permute2x128(both, both, 0x00), Avx2.Permute2x128(both, both, 0x11));
    }

    public static Vector256<byte> Repeat(byte value) => Vector256.Create(value);

    public static Vector256<byte> And(Vector256<byte> left, Vector256<byte> right) => left & right;

    public static Vector256<byte> Add(Vector256<byte> left, Vector256<byte> right) => left + right;

    public static Vector256<byte> Min(Vector256<byte> left, Vector256<byte> right) => Vector256.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<byte> Quotient, Vector256<byte> Remainder) DivideByNine(Vector256<byte> value)
    {
        var (lowBytes, ninth) = (Vector256.Create((ushort)0xFF), Vector256.Create((ushort)7282));
        Vector256<ushort> even = Avx2.MultiplyHigh(value.AsUInt16() & lowBytes, ninth);
        Vector256<ushort> odd = Avx2.MultiplyHigh(Vector256.AndNot(value.AsUInt16(), lowBytes), ninth);
        Vector256<ushort> quotient = even | Vector256.AndNot(odd, lowBytes);
        return (quotient.AsByte(), value - (quotient * 9).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> Shuffle(Vector256<byte> groups, Vector256<byte> indices) => Avx2.Shuffle(groups, indices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> IfLess(Vector256<byte> left, Vector256<byte> right, Vector256<byte> then, Vector256<byte> otherwise) =>
        IfEqual(Min(left, right), right, otherwise, then);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> IfEqual(Vector256<byte> left, Vector256<byte> right, Vector256<byte> then, Vector256<byte> otherwise) =>
        Vector256.ConditionalSelect(Vector256.Equals(left, right), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> GroupAhead(Vector256<byte> groups, Vector256<byte> filler, bool skipOne) => skipOne
        ? filler
        : Avx2.Permute2x128(groups, filler, 0x21);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<byte> RepeatFirstLane(Vector256<byte> value) => Avx2.BroadcastScalarToVector256(value.GetLower());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(Vector256<byte> left, Vector256<byte> right) => Vector256.Equals(Min(left, right), left).ExtractMostSignificantBits();
}
