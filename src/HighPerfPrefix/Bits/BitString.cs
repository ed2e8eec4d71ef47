using System.Diagnostics;
using System.Numerics;

namespace HighPerfPrefix.Bits;

/// <summary>
/// A string of bits, the highest of each byte first. Its last byte is held apart from the buffer, so the paper's
/// operations, which cut a string and change its end, copy nothing.
/// </summary>
internal readonly ref struct BitString
{
    /// <summary>All the bits of the bytes.</summary>
    public BitString(ReadOnlySpan<byte> bytes)
        : this(bytes, 8L * bytes.Length)
    {
    }

    /// <summary>The first <paramref name="length"/> bits of the bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BitString(ReadOnlySpan<byte> bytes, long length)
        : this(bytes, length, length == 0 ? 0 : bytes[(int)((length - 1) >> 3)])
    {
    }

    /// <summary>Like the other constructors, with another last byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BitString(ReadOnlySpan<byte> bytes, long length, int last)
    {
        Buffer = bytes;
        Length = length;
        Last = (byte)(last & ~Unused);
    }

    /// <summary>Starts with <see cref="Head"/>, and may go on past the string.</summary>
    public ReadOnlySpan<byte> Buffer { get; }

    public long Length { get; }

    /// <summary>The last 1 to 8 bits, and zeros after them.</summary>
    public byte Last { get; }

    public bool IsEmpty => Length == 0;

    /// <summary>The number of bytes before the last.</summary>
    public int HeadLength => (int)((Length - 1) / 8);

    public ReadOnlySpan<byte> Head => Buffer[..HeadLength];

    // The bits of the last byte that lie past the end.
    private int Unused => (1 << (int)(-Length & 7)) - 1;

    /// <summary>The first symbols of a caller's buffer.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The buffer holds fewer.</exception>
    public static BitString OfSymbols(ReadOnlySpan<byte> bytes, int count, int symbolShift, [CallerArgumentExpression(nameof(count))] string? name = null)
    {
        Require.AtMost(count, (8L * bytes.Length) >> symbolShift, name);
        return new BitString(bytes, (long)count << symbolShift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BitString Prefix(long length)
    {
        Debug.Assert(length >= 0 && length <= Length);
        return new BitString(Buffer, length, length == 0 ? 0 : ByteAt((int)((length - 1) >> 3)));
    }

    /// <summary>The string and a zero bit. The last byte must still be the buffer's.</summary>
    public BitString AppendZero() => new(Buffer, Length + 1, (Length & 7) == 0 ? 0 : Last);

    /// <summary>The string less its trailing zeros: the paper's x←.</summary>
    public BitString TrimZeros()
    {
        int index = Last != 0 ? HeadLength : Head.LastIndexOfAnyExcept((byte)0);
        return index < 0 ? default : EndingIn(index, ByteAt(index), trimsBits: true);
    }

    /// <summary>
    /// The least string above all that start with this one: the paper's (x+)←. It is empty if there is none, as for 111.
    /// </summary>
    /// <param name="trimsBits">Whether it ends at its last one bit, or at the end of that bit's byte.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BitString Successor(bool trimsBits)
    {
        int filled = Last | Unused;
        if (filled != byte.MaxValue && !IsEmpty)
        {
            return EndingIn(HeadLength, filled + 1, trimsBits);
        }

        int index = Head.LastIndexOfAnyExcept(byte.MaxValue);
        return index < 0 ? default : EndingIn(index, Buffer[index] + 1, trimsBits);
    }

    public long CommonPrefixLength(scoped in BitString other)
    {
        int index = Head.CommonPrefixLength(other.Head);
        int equalBits = BitOperations.LeadingZeroCount((uint)(ByteAt(index) ^ other.ByteAt(index))) - 24;
        return Math.Min((8L * index) + equalBits, Math.Min(Length, other.Length));
    }

    public bool StartsWith(scoped in BitString prefix) => CommonPrefixLength(prefix) == prefix.Length;

    /// <summary>Compares in lexicographic order, where a prefix comes first.</summary>
    public int CompareTo(scoped in BitString other)
    {
        long shared = CommonPrefixLength(other);
        return shared == Length || shared == other.Length
            ? Length.CompareTo(other.Length)
            : ByteAt((int)(shared >> 3)) - other.ByteAt((int)(shared >> 3));
    }

    public byte[] ToArray() => IsEmpty ? [] : [.. Head, Last];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte ByteAt(int index) => index < HeadLength ? Buffer[index] : Last;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private BitString EndingIn(int index, int last, bool trimsBits) =>
        new(Buffer, (8L * (index + 1)) - (trimsBits ? BitOperations.TrailingZeroCount(last) : 0), last);
}
