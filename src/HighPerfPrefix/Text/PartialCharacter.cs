using System.Buffers;
using System.Text;

namespace HighPerfPrefix.Text;

/// <summary>Characters as numbers: Unicode's, and after them one for each <em>stray</em> byte, which is no part of valid UTF-8.</summary>
internal static class Characters
{
    public const int FirstStray = 0x110000;
    public const int End = FirstStray + 256;

    public static int[] Decode(ReadOnlySpan<byte> text)
    {
        List<int> characters = new(text.Length);
        while (!text.IsEmpty)
        {
            bool isValid = Rune.DecodeFromUtf8(text, out Rune character, out int length) == OperationStatus.Done;
            characters.Add(isValid ? character.Value : FirstStray + text[0]);
            text = text[(isValid ? length : 1)..];
        }

        return [.. characters];
    }

    public static byte LastByteOf(int character) => (byte)(character is < 0x80 or >= FirstStray ? character : 0x80 | (character & 0x3F));

    public static int ByteCountOf(int character) => character >= FirstStray ? 1 : new Rune(character).Utf8SequenceLength;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FirstByteOf(int character) =>
        character < 0x80 ? character : character < 0x800 ? 0xC0 | (character >> 6) : character < 0x10000 ? 0xE0 | (character >> 12) : 0xF0 | (character >> 18);
}

/// <summary>The first bytes of a character's UTF-8, as the run of characters that they can still become. The default has no bytes.</summary>
internal readonly struct PartialCharacter
{
    private const int BitsPerByte = 6;

    private readonly int _bits;

    private PartialCharacter(int lowest, int missing, int length) => _bits = lowest | (missing << 24) | (length << 28);

    public bool IsEmpty => _bits == 0;

    /// <summary>The first of the run. Once no byte is missing, it is the character.</summary>
    public int Lowest => _bits & 0xFF_FFFF;

    /// <summary>One past the last of the run. That of 0xF4 ends with Unicode.</summary>
    public int End => Math.Min(Lowest + (1 << (BitsPerByte * Missing)), Characters.FirstStray);

    public int Missing => (_bits >> 24) & 0xF;

    /// <summary>The bytes of the whole character.</summary>
    public int Length => _bits >> 28;

    /// <summary>Shorter characters must not be spelled with so many bytes.</summary>
    private int LeastOfLength => Length == 2 ? 0x80 : Length == 3 ? 0x800 : 0x10000;

    /// <summary>The result is empty if the byte starts no character of several bytes.</summary>
    public static PartialCharacter Begin(int first) => first switch
    {
        >= 0xC2 and <= 0xDF => new((first & 0x1F) << BitsPerByte, missing: 1, length: 2),
        >= 0xE0 and <= 0xEF => new((first & 0x0F) << (2 * BitsPerByte), missing: 2, length: 3),
        >= 0xF0 and <= 0xF4 => new((first & 0x07) << (3 * BitsPerByte), missing: 3, length: 4),
        _ => default,
    };

    /// <summary>The result is empty if no character goes on with this byte.</summary>
    public PartialCharacter Continue(byte value)
    {
        int lowest = LowestWith(value);
        bool isValid = (value & 0xC0) == 0x80 && lowest >= LeastOfLength && Rune.IsValid(lowest);
        return isValid ? new(lowest, Missing - 1, Length) : default;
    }

    /// <summary>The lowest character that is spelled so.</summary>
    public int LowestValid() => Math.Max(Lowest, LeastOfLength);

    /// <summary>The first of the run that goes on with a byte from 0x80 to 0xBF.</summary>
    public int LowestWith(int value) => Lowest | ((value & 0x3F) << (BitsPerByte * (Missing - 1)));

    /// <summary>The next byte of a character of the run.</summary>
    public int NextByteOf(int character) => 0x80 | ((character >> (BitsPerByte * (Missing - 1))) & 0x3F);

    /// <summary>One of the bytes so far.</summary>
    public int ByteAt(int position) =>
        (position == 0 ? (0xF00 >> Length) & 0xFF : 0x80) | ((Lowest >> (BitsPerByte * (Length - 1 - position))) & 0x3F);
}
