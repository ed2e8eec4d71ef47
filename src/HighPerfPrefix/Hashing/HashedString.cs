using System.Diagnostics.CodeAnalysis;
using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Hashing;

/// <summary>
/// A bit string after its one pass of hashing. A string's hash is that of the bytes before its last, plus a term for
/// the last one, so a prefix costs no more to hash when it ends inside a byte or its end has been changed.
/// </summary>
internal readonly ref struct HashedString
{
    private readonly PrefixHasher _hasher;
    private readonly ref PrefixHashes _sums;

    /// <summary>Takes up sums that <see cref="Prepare"/> has filled for the same text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HashedString(PrefixHasher hasher, BitString text, ref PrefixHashes sums)
    {
        _hasher = hasher;
        _sums = ref sums;
        Text = text;
    }

    public BitString Text { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HashedString Prepare(PrefixHasher hasher, BitString text, [UnscopedRef] out PrefixHashes sums)
    {
        Unsafe.SkipInit(out sums);
        sums.Prepare(hasher, text.Buffer, text.HeadLength + 1);
        return new HashedString(hasher, text, ref sums);
    }

    /// <summary>The hash of a string of which no prefix is needed.</summary>
    public static ulong HashOnce(PrefixHasher hasher, BitString text) => Prepare(hasher, text, out _).HashOf(text);

    /// <summary>The hash of the text's first bits. The caller keeps the length within the text's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HashOfPrefix(long length) =>
        length > PrefixHashes.NearBits ? HashOfFarPrefix(length) : _sums.Cut(_hasher, (int)length, Text.Length, Text.Last).Hash;

    /// <summary>The hash of a string that was cut from the text, whatever its last byte has become.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HashOf(scoped in BitString part)
    {
        int headLength = part.HeadLength;
        ulong ending = _hasher.EndingTerm(part.Last, (int)(part.Length - (8L * headLength)));
        return headLength == 0 ? ending : ending + _sums.Of(_hasher, Text.Buffer, headLength);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong HashOfFarPrefix(long length) => HashOf(Text.Prefix(length));
}
