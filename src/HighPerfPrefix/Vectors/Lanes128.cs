using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace HighPerfPrefix.Vectors;

/// <summary>16 lanes with SSSE3 or Arm's Advanced SIMD.</summary>
internal readonly struct Lanes128 : ILanes<Vector128<byte>>
{
    public static bool IsSupported => Ssse3.IsSupported || AdvSimd.Arm64.IsSupported;

    public static int Count => Vector128<byte>.Count;

    public static Vector128<byte> Load(ref readonly byte first) => Vector128.LoadUnsafe(in first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> LoadGroup(ref readonly byte first) => Load(in first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<byte> First, Vector128<byte> Next) LoadTwoGroups(ref readonly byte first) => (Load(in first), Vector128.LoadUnsafe(in first, 16));

    public static Vector128<byte> Repeat(byte value) => Vector128.Create(value);

    public static Vector128<byte> And(Vector128<byte> left, Vector128<byte> right) => left & right;

    public static Vector128<byte> Add(Vector128<byte> left, Vector128<byte> right) => left + right;

    public static Vector128<byte> Min(Vector128<byte> left, Vector128<byte> right) => Vector128.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector128<byte> Quotient, Vector128<byte> Remainder) DivideByNine(Vector128<byte> value)
    {
        Vector128<ushort> even = ((value.AsUInt16() & Vector128.Create((ushort)0xFF)) * 57) >> 9;
        Vector128<ushort> odd = ((value.AsUInt16() >> 8) * 57) >> 9;
        Vector128<ushort> quotient = even | (odd << 8);
        return (quotient.AsByte(), value - (quotient * 9).AsByte());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Shuffle(Vector128<byte> groups, Vector128<byte> indices) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.VectorTableLookup(groups, indices)
        : Ssse3.Shuffle(groups, indices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> IfLess(Vector128<byte> left, Vector128<byte> right, Vector128<byte> then, Vector128<byte> otherwise) =>
        IfEqual(Min(left, right), right, otherwise, then);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> IfEqual(Vector128<byte> left, Vector128<byte> right, Vector128<byte> then, Vector128<byte> otherwise) =>
        Vector128.ConditionalSelect(Vector128.Equals(left, right), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> GroupAhead(Vector128<byte> groups, Vector128<byte> filler, bool skipOne) => filler;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> RepeatFirstLane(Vector128<byte> value) => Shuffle(value, Vector128<byte>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(Vector128<byte> left, Vector128<byte> right) => Vector128.Equals(Min(left, right), left).ExtractMostSignificantBits();
}
