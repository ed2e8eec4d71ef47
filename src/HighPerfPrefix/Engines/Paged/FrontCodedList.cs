using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Engines.Paged;

/// <summary>Where a text falls among sorted strings: at the first that is not smaller, which may start with it or equal it.</summary>
internal readonly record struct Finding(int Index, bool StartsWithText, bool EqualsText);

/// <summary>
/// The strings of a decoded page. Each is kept as the bytes that it shares with the one before and the rest, its <em>suffix</em>.
/// About every sixteenth is also kept whole, as a <em>sample</em>, so a search finds its sample and then takes a few steps.
/// </summary>
internal readonly partial struct FrontCodedList
{
    private readonly int[] _shared;
    private readonly int[] _suffixStarts;
    private readonly byte[] _suffixes;
    private readonly Samples _samples;

    // The least that a string shares with the one before, in each block of sixteen.
    private readonly int[] _leastShared;

    public int Count => _shared.Length;

    public long SizeInBytes => _suffixes.Length + _samples.SizeInBytes + (sizeof(int) * ((2L * Count) + _leastShared.Length));

    public int SharedOf(int index) => _shared[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> SuffixOf(int index) => _suffixes.AsSpan(_suffixStarts[index], _suffixStarts[index + 1] - _suffixStarts[index]);

    public int LengthOf(int index) => _shared[index] + _suffixStarts[index + 1] - _suffixStarts[index];

    /// <summary>The first string after one that does not share so many bytes with it, or the end.</summary>
    public int EndOfRun(int index, int length, int end)
    {
        for (index++; index < end && _shared[index] >= length;)
        {
            if (++index % BlockStrings == 0 && index < end)
            {
                int blocks = length == 0 ? -1 : _leastShared.AsSpan(index / BlockStrings).IndexOfAnyInRange(0, length - 1);
                index = blocks < 0 ? end : index + (blocks * BlockStrings);
            }
        }

        return Math.Min(index, end);
    }

    /// <summary>A string, in the scratch or in a new array if it does not fit.</summary>
    public Span<byte> Spell(int index, Span<byte> scratch)
    {
        int missing = LengthOf(index), sample = _samples.LastUpTo(index, BlockStrings);
        Span<byte> text = missing <= scratch.Length ? scratch[..missing] : new byte[missing];
        for (int sampled = _samples.IndexOf(sample); missing > 0; index--)
        {
            if (index == sampled)
            {
                _samples.TextOf(sample)[..missing].CopyTo(text);
                break;
            }

            if (_shared[index] < missing)
            {
                SuffixOf(index)[..(missing - _shared[index])].CopyTo(text[_shared[index]..]);
                missing = _shared[index];
            }
        }

        return text;
    }

    /// <summary>Puts a string in place of what a buffer held.</summary>
    public ReadOnlySpan<byte> Spell(int index, ref Scratch<byte> buffer)
    {
        buffer.Length = 0;
        return Spell(index, buffer.Reserve(LengthOf(index)));
    }

    /// <summary>After the last sample below the text, only a string that parts from the one before just where the text does is compared.</summary>
    public Finding Find(ReadOnlySpan<byte> text)
    {
        int sample = _samples.LastBelow(text);
        (int index, int matched) = (_samples.IndexOf(sample) + 1, _samples.TextOf(sample).CommonPrefixLength(text));
        for (; index < _shared.Length && _shared[index] >= matched; index++)
        {
            if (_shared[index] == matched)
            {
                ReadOnlySpan<byte> suffix = SuffixOf(index), rest = text[matched..];
                int same = suffix.CommonPrefixLength(rest);
                if (same == rest.Length || (same < suffix.Length && suffix[same] > rest[same]))
                {
                    return new Finding(index, same == rest.Length, same == rest.Length && same == suffix.Length);
                }

                matched += same;
            }
        }

        return new Finding(index, StartsWithText: false, EqualsText: false);
    }
}
