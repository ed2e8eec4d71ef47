using System.Diagnostics.CodeAnalysis;

namespace HighPerfPrefix.Bits;

/// <summary>Argument checks that cost a query one comparison.</summary>
internal static class Require
{
    /// <summary>The value lies from 0 up to, but not including, <paramref name="limit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Below(long value, long limit, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        if ((ulong)value >= (ulong)limit)
        {
            ThrowOutOfRange(value, limit, name);
        }
    }

    /// <summary>The value lies from 0 to <paramref name="greatest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AtMost(long value, long greatest, [CallerArgumentExpression(nameof(value))] string? name = null)
    {
        if ((ulong)value > (ulong)greatest)
        {
            ThrowOutOfRange(value, greatest + 1, name);
        }
    }

    public static void RoomFor(int count, Span<long> answers, [CallerArgumentExpression(nameof(answers))] string? name = null)
    {
        if (answers.Length < count)
        {
            throw new ArgumentException($"There are {count} queries but room for {answers.Length} answers; pass a longer span.", name);
        }
    }

    [DoesNotReturn]
    private static void ThrowOutOfRange(long value, long limit, string? name) =>
        throw new ArgumentOutOfRangeException(name, value, $"The value must be at least 0 and less than {limit}.");
}
