namespace HighPerfPrefix.Suggestions;

/// <summary>What has been typed, folded, and the typos that it may have.</summary>
internal sealed class Query(FoldedCharacter[] characters, bool isBlank, int? typos, SuggesterRules rules)
{
    /// <summary>A query of more words matches only as one text.</summary>
    public const int MaxWords = 32;

    private const int CharactersPerTypo = 4;

    private TypedWord[]? _words;

    public FoldedCharacter[] Characters => characters;

    public int MostTypos => TyposFor(characters);

    /// <summary>The folded name that it is the whole of. Signs alone fold to nothing, and so does a name of them.</summary>
    public FoldedCharacter[]? AsWholeName => isBlank || !rules.Has(Abilities.ExactFirst) ? null
        : characters is [] or [.., { Value: CharacterMap.Separator }] ? characters : [.. characters, new(CharacterMap.Separator, 0, 0)];

    /// <summary>None if there are too many.</summary>
    public TypedWord[] Words => _words ??= SplitWords() is { Count: <= MaxWords } words ? [.. words] : [];

    /// <summary>One ideograph is a word's worth, and any of thousands could stand in its place.</summary>
    private static bool IsIdeograph(int character) => character is (>= 0x3400 and < 0x4DC0) or (>= 0x4E00 and < 0xA000) or (>= 0x20000 and < 0x40000);

    private List<TypedWord> SplitWords()
    {
        List<TypedWord> words = [];
        for (int start = 0, end; start < characters.Length; start = end + 1)
        {
            end = Array.FindIndex(characters, start, static character => character.Value == CharacterMap.Separator) is >= 0 and int next ? next
                : characters.Length;
            words.Add(new TypedWord(start..end, TyposFor(characters.AsSpan(start..end))));
        }

        return words;
    }

    /// <summary>It counts the characters that were typed, so a Korean syllable or an ß is one.</summary>
    private int TyposFor(ReadOnlySpan<FoldedCharacter> text)
    {
        (int typed, bool hasIdeograph) = (0, false);
        for (int i = 0; i < text.Length; i++)
        {
            typed += i == 0 || text[i].Start != text[i - 1].Start ? 1 : 0;
            hasIdeograph |= IsIdeograph(text[i].Value);
        }

        return typos ?? (hasIdeograph && rules.Has(Abilities.ExactFirst) ? 0 : Math.Min(typed / CharactersPerTypo, SuggestOptions.MaxTypos));
    }
}
