using System.Diagnostics;
using System.Runtime.InteropServices;
using HighPerfPrefix.Bits;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Hashing;

/// <summary>
/// The hashes of one string's prefixes, in half a kilobyte of stack. One pass keeps a running sum per word, and any
/// prefix of up to 256 bytes then costs O(1). Longer ones move a cursor from the last such prefix, forwards or
/// backwards; the steps of a fat binary search halve, so they cost one more pass in all.
/// </summary>
internal struct PrefixHashes
{
    /// <summary>The longest prefix that <see cref="Cut"/> can hash.</summary>
    public const int NearBits = 8 * NearBytes;

    private const int NearBytes = PrefixHasher.NearWords * sizeof(ulong);

    private PerWord _words;
    private PerWord _sumsBefore;
    private ulong _sumBeforeCursor;
    private int _cursor;

    /// <summary>Prepares for the prefixes of <paramref name="text"/> of up to <paramref name="longest"/> bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(PrefixHasher hasher, ReadOnlySpan<byte> text, int longest)
    {
        // A bit string's last byte may lie just past its buffer.
        Debug.Assert(longest <= text.Length + 1);
        ulong sum = 0;
        nint position = 0;
        do
        {
            // The loop's condition keeps the position inside both the text and the arrays.
            int offset = (int)position * sizeof(ulong);
            ref Window words = ref Unsafe.As<ulong, Window>(ref Unsafe.Add(ref _words[0], position));
            ref Window sums = ref Unsafe.As<ulong, Window>(ref Unsafe.Add(ref _sumsBefore[0], position));
            Window.Fill(ref words, MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(text), offset), text.Length - offset));
            sum = hasher.AddNearTerms(position, words, ref sums, sum);
            position += 4;
        }
        while (position * sizeof(ulong) < longest && position < PrefixHasher.NearWords);

        _cursor = (int)position;
        _sumBeforeCursor = sum;
    }

    /// <summary>The hash of the prepared text's first <paramref name="length"/> bytes, at least one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Of(PrefixHasher hasher, ReadOnlySpan<byte> text, int length) =>
        IsNear(length) ? OfNear(hasher, length) : OfLong(hasher, text, length);

    /// <summary>
    /// The hash and the last byte of a bit string's first bits, with no branch. The text was prepared as far as
    /// the string's end, where <paramref name="wholeLast"/> stands in for the text's byte.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ulong Hash, int Last) Cut(PrefixHasher hasher, int length, long wholeLength, byte wholeLast)
    {
        Debug.Assert(length >= 0 && length <= Math.Min(wholeLength, NearBits));

        // The empty string has an empty head too. Its word takes two shifts, since one by 64 would be a shift by none.
        int headBits = (length - Branchless.Bit(length != 0)) & -8, bitCount = length - headBits;
        nint position = (nint)((uint)headBits / 64);
        ulong word = Unsafe.Add(ref _words[0], position);
        ulong head = Unsafe.Add(ref _sumsBefore[0], position) + hasher.LengthTerm(headBits >> 3) + hasher.NearTerm(position, word << 1 << ~headBits);
        int last = Branchless.Select(wholeLength <= headBits + 8, wholeLast, (byte)(word >> headBits)) & (0xFF00 >> bitCount);
        return (head + hasher.EndingTerm(last, bitCount), last);
    }

    private static bool IsNear(int length) => (uint)(length - 1) < NearBytes;

    /// <summary>Like <see cref="Of"/>, without the text, for a length that <see cref="IsNear"/> keeps inside the arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong OfNear(PrefixHasher hasher, int length)
    {
        Debug.Assert(IsNear(length));

        // Shifting a partial word to the top drops the bytes past the prefix. The shift count wraps at 64.
        nint last = (nint)((uint)(length - 1) / sizeof(ulong));
        ulong lastWord = Unsafe.Add(ref _words[0], last) << (-8 * length);
        return Unsafe.Add(ref _sumsBefore[0], last) + hasher.LengthTerm(length) + hasher.NearTerm(last, lastWord);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong OfLong(PrefixHasher hasher, ReadOnlySpan<byte> text, int length)
    {
        int last = (length - 1) / sizeof(ulong);
        for (; _cursor < last; _cursor++)
        {
            _sumBeforeCursor += hasher.Term(_cursor, WordAt(text, _cursor));
        }

        for (; _cursor > last; _cursor--)
        {
            _sumBeforeCursor -= hasher.Term(_cursor - 1, WordAt(text, _cursor - 1));
        }

        ulong lastWord = MemoryMarshal.Read<ulong>(text[(length - sizeof(ulong))..]) & (ulong.MaxValue << (-8 * length));
        return _sumBeforeCursor + hasher.LengthTerm(length) + hasher.Term(last, lastWord);
    }

    private static ulong WordAt(ReadOnlySpan<byte> text, int position) => MemoryMarshal.Read<ulong>(text[(position * sizeof(ulong))..]);

    [InlineArray(PrefixHasher.NearWords)]
    private struct PerWord
    {
        private ulong _first;
    }
}
