using System.Text;
using HighPerfPrefix.Keys.Folding;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Keys;

/// <summary>
/// A text whose start is matched against the keys. A tokenizer passes all the rest of its document, so only a head of
/// it is encoded, folded and searched, and a longer one if some key goes on past that.
/// </summary>
internal readonly ref struct MatchText
{
    /// <summary>The length of the first head. Few keys are longer.</summary>
    public const int FirstHead = 128;

    private readonly ReadOnlySpan<byte> _bytes;
    private readonly ReadOnlySpan<char> _characters;
    private readonly KeyFolder? _folder;

    public MatchText(ReadOnlySpan<byte> bytes, KeyFolder? folder)
    {
        _bytes = bytes;
        _folder = folder;
    }

    public MatchText(ReadOnlySpan<char> characters, KeyFolder? folder)
    {
        _characters = characters;
        _folder = folder;
    }

    /// <summary>In the caller's units.</summary>
    public int Length => _bytes.Length + _characters.Length;

    /// <summary>The first place at or after a position where a cut does not change how the text before it is compared.</summary>
    public int CutFrom(long position)
    {
        int cut = (int)Math.Min(position, Length);
        while (cut < Length && !CanCutBefore(cut))
        {
            cut++;
        }

        return cut;
    }

    /// <summary>The text up to a cut, as the index compares it: in place if possible, or else in the room.</summary>
    public ReadOnlySpan<byte> Head(int cut, scoped ref Scratch<byte> room)
    {
        if (_characters.IsEmpty && _folder is null)
        {
            return _bytes[..cut];
        }

        room.Length = 0;
        using var encoded = new Utf8Text(_characters.IsEmpty ? default : _characters[..cut], stackalloc byte[Utf8Text.StackBytes]);
        if (_folder is null)
        {
            room.Append(encoded.Bytes);
        }
        else
        {
            _folder.Append(_characters.IsEmpty ? _bytes[..cut] : encoded.Bytes, ref room);
        }

        return room.Written;
    }

    /// <summary>A match in a head, in the caller's units. Null if those are characters and the key ends inside one.</summary>
    public KeyMatch? InCallersUnits(KeyMatch match, scoped ReadOnlySpan<byte> head)
    {
        if (_characters.IsEmpty)
        {
            return match;
        }

        bool splitsCharacter = match.Length < head.Length && (head[match.Length] & 0xC0) == 0x80;
        return splitsCharacter ? null : match with { Length = Encoding.UTF8.GetCharCount(head[..match.Length]) };
    }

    // Normalization joins nothing to a following ASCII character or ideograph of U+4000 to U+9FFF, and most text has one soon.
    private bool CanCutBefore(int position) => _characters.IsEmpty
        ? _folder is null || _bytes[position] is < 0x80 or (>= 0xE4 and <= 0xE9)
        : _folder is null ? !char.IsLowSurrogate(_characters[position]) : _characters[position] is < '\u0080' or (>= '\u4000' and <= '\u9FFF');
}
