using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HighPerfPrefix.Vectors;

/// <summary>64 lanes with AVX-512 (F and BW).</summary>
internal readonly struct Lanes512 : ILanes<Vector512<byte>>
{
    public static bool IsSupported => Avx512BW.IsSupported && Vector512.IsHardwareAccelerated;

    public static int Count => Vector512<byte>.Count;

    public static Vector512<byte> Load(ref readonly byte first) => Vector512.LoadUnsafe(in first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe Vector512<byte> LoadGroup(ref readonly byte first) =>
        Avx512F.BroadcastVector128ToVector512((uint*)Unsafe.AsPointer(ref Unsafe.AsRef(in first))).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<byte> First, Vector512<byte> Next) LoadTwoGroups(ref readonly byte first)
    {
        Vector512<uint> both = Vector256.LoadUnsafe(in first).ToVector512Unsafe().AsUInt32();
        return (Avx512F.Shuffle4x128(both, both, 0x00).AsByte(), Avx512F.Shuffle4x128(both, both, 0x55).AsByte());
    }

    public static Vector512<byte> Repeat(byte value) => Vector512.Create(value);

    public static Vector512<byte> And(Vector512<byte> left, Vector512<byte> right) => left & right;

    public static Vector512<byte> Add(Vector512<byte> left, Vector512<byte> right) => left + right;

    public static Vector512<byte> Min(Vector512<byte> left, Vector512<byte> right) => Vector512.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<byte> Quotient, Vector512<byte> Remainder) DivideByNine(Vector512<byte> value)
    {
        var (lowBytes, ninth) = (Vector512.Create((ushort)0xFF), Vector512.Create((ushort)7282));
        Vector512<ushort> even = Avx512BW.MultiplyHigh(value.AsUInt16() & lowBytes, ninth);
        Vector512<ushort> odd = Avx512BW.MultiplyHigh(Vector512.AndNot(value.AsUInt16(), lowBytes), ninth);
        Vector512<ushort> quotient = even | Vector512.AndNot(odd, lowBytes);
        return (quotient.AsByte(), value - (quotient * 9).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> Shuffle(Vector512<byte> groups, Vector512<byte> indices) => Avx512BW.Shuffle(groups, indices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> IfLess(Vector512<byte> left, Vector512<byte> right, Vector512<byte> then, Vector512<byte> otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(left, right), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> IfEqual(Vector512<byte> left, Vector512<byte> right, Vector512<byte> then, Vector512<byte> otherwise) =>
        Vector512.ConditionalSelect(Vector512.Equals(left, right), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> GroupAhead(Vector512<byte> groups, Vector512<byte> filler, bool skipOne) => (skipOne
        ? Avx512F.AlignRight64(filler.AsUInt64(), groups.AsUInt64(), 4)
        : Avx512F.AlignRight64(filler.AsUInt64(), groups.AsUInt64(), 2)).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> RepeatFirstLane(Vector512<byte> value) => Avx512BW.BroadcastScalarToVector512(value.GetLower().GetLower());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(Vector512<byte> left, Vector512<byte> right) => Vector512.LessThanOrEqual(left, right).ExtractMostSignificantBits();
}
