using System.Text;
using HighPerfPrefix.Automata;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>A character of a folded text, and the UTF-16 code units of the original that it came from.</summary>
internal readonly record struct FoldedCharacter(int Value, int Start, int End);

/// <summary>Folds texts as a suggester compares them. A run of separators becomes one space, and none stands at the start.</summary>
internal static class FoldedText
{
    /// <summary>Only so many folded characters of a query count, which bounds the keys of an entry with many words.</summary>
    public const int MaxMatched = 256;

    /// <summary>The most characters in a key. The longest query can reach a few further, by its typos.</summary>
    public const int MaxInKey = MaxMatched + TypoAutomaton.MaxTypos;

    /// <summary>Stack room that most texts fit.</summary>
    public const int StackCharacters = 64;

    /// <summary>Appends the characters of a text, and stops once there are enough and no mark can move in among them. The text has no lone surrogate.</summary>
    public static void Append(in CharacterMap map, scoped ReadOnlySpan<char> text, int enough, ref Scratch<FoldedCharacter> folded)
    {
        Span<int> targets = stackalloc int[3 * CharacterMap.MaxTargets];
        for (int start = 0, length; start < text.Length && (folded.Length < enough || TurnOfMark(text[start]) > 0); start += length)
        {
            int count = length = 1;
            if (char.IsAscii(text[start]))
            {
                targets[0] = text[start] == '"' && !map.IsFirstEdition && IsInHebrewWord(text, start)
                    ? CharacterMap.Nothing
                    : CharacterMap.FoldAscii(text[start], map.IsFirstEdition);
            }
            else
            {
                Rune.DecodeFromUtf16(text[start..], out Rune character, out length);
                count = map.Fold(character.Value, targets);
            }

            foreach (int target in targets[..count])
            {
                Add(new FoldedCharacter(target, start, start + length), ref folded);
                if (!map.IsFirstEdition && TurnOfMark(target) > 0)
                {
                    PutMarkInTurn(ref folded);
                }
            }
        }
    }

    /// <summary>The same for a query. Its last character is dropped if a dead key may be showing it, while it waits for its letter.</summary>
    public static void AppendQuery(in CharacterMap map, scoped ReadOnlySpan<char> text, ref Scratch<FoldedCharacter> folded) =>
        Append(map, text is [.. var typed, '^' or '~' or '"'] ? typed : text, MaxMatched, ref folded);

    /// <summary>The same for an entry, which ends in a separator. So a query that ends in a space still finds the entry whose last word it is.</summary>
    public static void AppendEntry(in CharacterMap map, scoped ReadOnlySpan<char> text, int enough, ref Scratch<FoldedCharacter> folded)
    {
        Append(map, text, enough, ref folded);
        Add(new FoldedCharacter(CharacterMap.Separator, text.Length, text.Length), ref folded);
    }

    /// <summary>Appends a key: its kind, and then its characters as UTF-8.</summary>
    public static void Encode(KeyKind kind, scoped ReadOnlySpan<FoldedCharacter> folded, ref Scratch<byte> key)
    {
        Span<byte> room = key.Reserve(1 + (4 * folded.Length));
        room[0] = (byte)kind;
        int length = 1;
        foreach (FoldedCharacter character in folded)
        {
            length += new Rune(character.Value).EncodeToUtf8(room[length..]);
        }

        key.Length += length;
    }

    /// <summary>A quote there stands for the gershayim of an abbreviation, which many leave out.</summary>
    private static bool IsInHebrewWord(ReadOnlySpan<char> text, int place) =>
        place > 0 && place + 1 < text.Length && text[place - 1] is >= 'א' and <= 'ת' && text[place + 1] is >= 'א' and <= 'ת';

    /// <summary>The marks on a Thai or Lao letter look alike in any order. They are put as a vowel, a tone, and the ring of sara am.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TurnOfMark(int character) => character >> 8 != 0x0E ? 0 : (character & 0x7F) switch
    {
        0x31 or (>= 0x34 and <= 0x3C) or 0x47 => 1,
        >= 0x48 and <= 0x4C => 2,
        0x4D => 3,
        _ => 0,
    };

    /// <summary>Moves the last mark back past those whose turn is later. One that is there already shows as nothing more, and is dropped.</summary>
    private static void PutMarkInTurn(ref Scratch<FoldedCharacter> folded)
    {
        Span<FoldedCharacter> all = folded.Written;
        int mark = all[^1].Value, place = all.Length - 1;

        // Sara am is a ring and then a letter, and a tone that is typed after it still stands over the ring.
        place -= TurnOfMark(mark) == 2 && all is [.., { Value: 0x0E4D or 0x0ECD }, { Value: 0x0E32 or 0x0EB2 }, _] ? 1 : 0;
        while (place > 0 && TurnOfMark(all[place - 1].Value) > TurnOfMark(mark))
        {
            place--;
        }

        if (place > 0 && all[place - 1].Value == mark)
        {
            folded.Length--;
            return;
        }

        for (; place < all.Length; place++)
        {
            (all[place], mark) = (all[place] with { Value = mark }, all[place].Value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(FoldedCharacter next, ref Scratch<FoldedCharacter> folded)
    {
        if (next.Value != CharacterMap.Nothing && (next.Value != CharacterMap.Separator || folded.Written is [.., { Value: not CharacterMap.Separator }]))
        {
            folded.Add(next);
        }
    }
}
