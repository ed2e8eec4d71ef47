using System.Numerics;

namespace HighPerfPrefix.Bits;

/// <summary>
/// Where two strings part. Each byte has nine positions, "the string goes on" and then its bits from the highest,
/// which makes any set of keys prefix-free. A code is a position plus one, so a
/// prefix of n bytes decides exactly the codes from 1 to 9n.
/// </summary>
internal static class BranchCode
{
    public const int PerByte = 9;

    /// <summary>The largest code at which a prefix says which way to go.</summary>
    public static long DecidedBy(ReadOnlySpan<byte> prefix) => (long)prefix.Length * PerByte;

    /// <summary>The code for two different strings that share their first <paramref name="shared"/> bytes and no more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Between(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, int shared)
    {
        long goesOn = ((long)shared * PerByte) + 1;
        return shared == first.Length || shared == second.Length
            ? goesOn
            : goesOn + 8 - BitOperations.Log2((uint)(first[shared] ^ second[shared]));
    }

    /// <summary>The same from the bytes that follow the shared ones, where a negative one stands for a string's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Between(int shared, int first, int second) =>
        ((long)shared * PerByte) + PerByte - BitOperations.Log2((uint)(first ^ second) & 0x1FF);

    /// <summary>Whether the text takes the right branch at a code that it decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool GoesRight(ReadOnlySpan<byte> text, uint code)
    {
        (uint index, uint position) = Math.DivRem(code - 1, PerByte);
        return (((0x100 | text[(int)index]) << (int)position) & 0x100) != 0;
    }
}
