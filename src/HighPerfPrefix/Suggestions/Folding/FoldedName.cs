using System.Text;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>
/// An entry's text or alias, folded. It has a second <em>spelling</em> if it has dotted initials, in which they are joined: <c>R.E.M.</c> is
/// both <c>r e m</c> and <c>rem</c>. The spellings lie end to end, and each ends in a separator.
/// </summary>
internal ref struct FoldedName
{
    /// <summary>A word may start after one of these, though it folds to nothing: an elision's apostrophe, or a break of no width.</summary>
    private const string HiddenBreaks = "'’‘ʼ`´\u200B\u200C";

    private readonly ReadOnlySpan<char> _text;
    private readonly bool _isFirstEdition;
    private Scratch<FoldedCharacter> _folded;

    /// <summary>It folds only until it has enough characters.</summary>
    public FoldedName(in CharacterMap map, ReadOnlySpan<char> text, Span<FoldedCharacter> room, int enough = int.MaxValue)
    {
        _text = text;
        _isFirstEdition = map.IsFirstEdition;
        _folded = new Scratch<FoldedCharacter>(room);
        bool mayHaveInitials = !_isFirstEdition && text.Contains('.');
        FoldedText.AppendEntry(map, text, mayHaveInitials ? int.MaxValue : enough, ref _folded);
        PlainLength = _folded.Length;
        if (mayHaveInitials)
        {
            AppendJoined();
        }
    }

    public readonly ReadOnlySpan<FoldedCharacter> Characters => _folded.Written;

    /// <summary>Where the second spelling starts, if there is one.</summary>
    public int PlainLength { get; }

    /// <summary>The rest of the spelling that a place is in.</summary>
    public readonly ReadOnlySpan<FoldedCharacter> From(int place) => Characters[place..(place < PlainLength ? PlainLength : Characters.Length)];

    /// <summary>The rest of the word that a place is in, as far as a key holds it.</summary>
    public readonly ReadOnlySpan<FoldedCharacter> WordAt(int place)
    {
        int end = place;
        while (Characters[end].Value != CharacterMap.Separator && end - place < FoldedText.MaxInKey)
        {
            end++;
        }

        return Characters[place..end];
    }

    public readonly bool StartsSpelling(int place) => place == 0 || place == PlainLength;

    public readonly bool StartsLaterWord(int place) =>
        !StartsSpelling(place) && (Characters[place - 1].Value == CharacterMap.Separator || (!_isFirstEdition && FollowsHiddenBreak(place)));

    /// <summary>The start of the first word from a place on, or the end. Of the second spelling, only the joined initials are further words.</summary>
    public readonly int NextWord(int place)
    {
        while (place < Characters.Length && !((StartsSpelling(place) || StartsLaterWord(place)) && (place < PlainLength || IsJoined(place))))
        {
            place++;
        }

        return place;
    }

    public readonly void Dispose() => _folded.Dispose();

    /// <summary>What follows in <c>McDonald's</c> or <c>we'll</c> is no word.</summary>
    private readonly bool FollowsHiddenBreak(int place)
    {
        (FoldedCharacter before, FoldedCharacter first) = (Characters[place - 1], Characters[place]);
        return first.Start > before.End && HiddenBreaks.Contains(_text[first.Start - 1], StringComparison.Ordinal) && WordAt(place) switch
        {
            [] or [_] => false,
            [var one, var two] => (one.Value, two.Value) is not (('l', 'l') or ('r', 'e') or ('v', 'e')),
            _ => true,
        };
    }

    private readonly bool IsJoined(int place) =>
        WordAt(place) is [var first, var second, ..] && first.End < second.Start && _text[first.End..second.Start].Contains('.');

    private void AppendJoined()
    {
        bool hasInitials = false;
        for (int place = 0; place < PlainLength; place++)
        {
            FoldedCharacter character = Characters[place];
            bool partsInitials = character.Value == CharacterMap.Separator && place + 1 < PlainLength && _text[character.Start] == '.'
                && IsInitial(place - 1) && IsInitial(place + 1);
            hasInitials |= partsInitials;
            if (!partsInitials)
            {
                _folded.Add(character);
            }
        }

        _folded.Length = hasInitials ? _folded.Length : PlainLength;
    }

    private readonly bool IsInitial(int place) => Rune.IsLetter(new Rune(Characters[place].Value))
        && (place == 0 || Characters[place - 1].Value == CharacterMap.Separator) && Characters[place + 1].Value == CharacterMap.Separator;
}
