using System.Text;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>One character that another folds to. A source with several has them in a row, and one with none has <see cref="CharacterMap.Nothing"/>.</summary>
internal readonly record struct Mapping(int Source, int Target);

/// <summary>
/// How a suggester folds each character outside ASCII, as <see cref="Mapping"/>s in the order of their sources. It lies in the
/// file, so a query needs no ICU and gets the same answer on every machine. A character that is not listed stays as it is.
/// </summary>
internal readonly struct CharacterMap(Region mappings, bool isFirstEdition = false)
{
    public const int Nothing = 0;
    public const int Separator = ' ';

    /// <summary>The longest expansion in Unicode, that of an Arabic ligature.</summary>
    public const int MaxTargets = 18;

    private static readonly byte[] Ascii = [.. Enumerable.Range(0, 0x80).Select(character => (byte)((char)character switch
    {
        '\'' or '`' => Nothing,
        <= ' ' or '\x7F' or '-' or '_' or '.' or ',' or ';' or ':' or '/' or '\\' or '|' or '"' or '(' or ')' or '[' or ']' or '{' or '}' or '!' or '?'
            => Separator,
        char other => char.ToLowerInvariant(other),
    }))];

    private readonly long _count = mappings.Length / Unsafe.SizeOf<Mapping>();

    /// <summary>Whether the file is older than <see cref="SuggesterRules"/>, and is folded as it was when it was built.</summary>
    public bool IsFirstEdition => isFirstEdition;

    public static int FoldAscii(int character, bool isFirstEdition = false) => isFirstEdition && character is ('!' or '?') ? character : Ascii[character];

    /// <summary>Writes what a character folds to, and returns how many those are. There is room for three times <see cref="MaxTargets"/>.</summary>
    public int Fold(int character, Span<int> targets)
    {
        // Unicode numbers the Korean syllables by their letters, so only those need to be listed.
        const int FirstSyllable = 0xAC00, Initials = 19, Vowels = 21, Finals = 28;
        int syllable = character - FirstSyllable;
        if ((uint)syllable >= Initials * Vowels * Finals)
        {
            return LookUp(character, targets);
        }

        int count = LookUp(0x1100 + (syllable / (Vowels * Finals)), targets);
        count += LookUp(0x1161 + (syllable / Finals % Vowels), targets[count..]);
        return syllable % Finals == 0 ? count : count + LookUp(0x11A7 + (syllable % Finals), targets[count..]);
    }

    private int LookUp(int character, Span<int> targets)
    {
        long first = 0;
        for (long end = _count; first < end;)
        {
            long middle = (first + end) >>> 1;
            (first, end) = mappings.ItemUnchecked<Mapping>(middle).Source < character ? (middle + 1, end) : (first, middle);
        }

        int count = 0;
        for (; first + count < _count && mappings.ItemUnchecked<Mapping>(first + count) is var (source, target) && source == character; count++)
        {
            IndexFormatException.ThrowIf(count == MaxTargets || !Rune.IsValid(target));
            targets[count] = target;
        }

        targets[0] = count == 0 ? character : targets[0];
        return Math.Max(count, 1);
    }
}
