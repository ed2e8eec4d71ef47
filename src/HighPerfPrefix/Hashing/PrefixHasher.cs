using HighPerfPrefix.Bits;

namespace HighPerfPrefix.Hashing;

/// <summary>
/// One member of a seeded multiply-add family. A string's hash is a term for its length plus a term for each 64-bit
/// word: the upper half of the word times a 128-bit multiplier of that position. Any two strings collide for about
/// one choice of multipliers in 2^63, so no collision survives reseeding. <see cref="PrefixHashes"/> adds up the terms.
/// </summary>
internal sealed class PrefixHasher
{
    /// <summary>The word positions whose multipliers are kept. Later ones are derived from the seed on each use.</summary>
    public const int NearWords = 32;

    private readonly ulong _lengthMultiplier;
    private Multipliers _near;

    public PrefixHasher(ulong seed)
    {
        Seed = seed;
        _lengthMultiplier = Draw(0) | 1;
        for (int position = 0; position < NearWords; position++)
        {
            _near[position] = MultiplierAt(position);
        }
    }

    public ulong Seed { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong LengthTerm(int length) => (uint)length * _lengthMultiplier;

    /// <summary>The term of a word at a position that the caller keeps below <see cref="NearWords"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NearTerm(nint position, ulong word) => Unsafe.Add(ref _near[0], position).Times(word);

    public ulong Term(int position, ulong word) => MultiplierAt(position).Times(word);

    private Multiplier MultiplierAt(int position) => new(Draw((2 * position) + 1), Draw((2 * position) + 2));

    // SplitMix64, which can jump to any place in its stream.
    private ulong Draw(int index)
    {
        ulong value = Seed + (((ulong)index + 1) * 0x9E3779B97F4A7C15);
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private readonly struct Multiplier(ulong low, ulong high)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Times(ulong word) => WideMath.MultiplyHigh(word, low) + (word * high);
    }

    [InlineArray(NearWords)]
    private struct Multipliers
    {
        private Multiplier _first;
    }
}
