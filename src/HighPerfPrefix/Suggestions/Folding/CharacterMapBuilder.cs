using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Suggestions;

/// <summary>
/// Decides what a search box ignores, and makes a <see cref="CharacterMap"/> of it with ICU. Each character is folded alone, and
/// into the keystrokes that make it. So whatever the box shows while a text is typed folds to a prefix of what that text folds to.
/// </summary>
internal static class CharacterMapBuilder
{
    /// <summary>Each entry is a letter that Unicode does not decompose, and then what people type for it.</summary>
    private const string PlainLetters =
        "øo łl đd ðd ıi ȷj þth æae œoe ħh ŧt ŋn ĸk ƒf əe ǝe ɛe ɔo ɓb ɗd ƙk ƴy ɖd ɨi ʉu ƀb ƶz ǥg ɲn ƕhv ȣou ỻll ґг ٱا";

    /// <summary>Each entry is a letter, and then its rarer forms: those of African and American alphabets, and its small capital.</summary>
    private const string RareLetters =
        "aɑⱥᴀ bƃʙ cƈȼɕᴄ dƌᴅ eɇɘɜᴇ fꜰ gɠɡɣɢ hɦɥⱨʜ iɩɪ jɉɟʝᴊ kⱪꝁᴋ lƚɫɬɭⱡʟ mɱᴍ nƞɳɴ oɵᴏ pƥᵽᴘ qɋꞯ rɍɽɾʀ sʂʃꜱ tƫƭʈⱦᴛ uʊᴜ vʋʌⱱᴠ wƿⱳᴡ yɏʏ zȥʐʑʒⱬᴢ";

    /// <summary>Letters that keyboards or places in a word spell differently, each with its one form: Persian, Urdu, Hebrew, Thai and Lao.</summary>
    private const string LetterForms = "یي ىي ےي کك ةه ۃه ہه ھه ەه ךכ םמ ןנ ףפ ץצ แเเ ແເເ";

    /// <summary>
    /// A Korean keyboard has one key for a consonant wherever it stands, and spells clusters and double vowels with two.
    /// These are the final consonants from U+11A8 on.
    /// </summary>
    private const string KoreanFinals = "ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ";

    private const string KoreanPairs = "ㅘㅗㅏ ㅙㅗㅐ ㅚㅗㅣ ㅝㅜㅓ ㅞㅜㅔ ㅟㅜㅣ ㅢㅡㅣ ㅀㄹㅎ ㅄㅂㅅ";

    /// <summary>On a phone, a small kana is typed large and then shrunk by another key.</summary>
    private const string SmallKana = "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ";

    /// <summary>Apostrophes and glottal stops, the accents that a dead key shows while it waits, Arabic's stretching stroke, and fillers of no width.</summary>
    private const string Ignored = "‘’‛❛❜ʹʻʼʽʾʿ′‵ꞌʔɂˆˇˉˊˋ׳״ـ\u115F\u1160\u17B4\u17B5";

    private const string OtherSeparators = "❝❞¡¿·・、。−⁄،؛؟।";

    /// <summary>They stand beside a name and are no part of it. Some would otherwise decompose into letters.</summary>
    private const string LegalSigns = "™℠®©℗";

    private const int KatakanaToHiragana = 'ア' - 'あ';

    /// <summary>The marks here are accents, or vowel signs that writers usually leave out. Those of other scripts make a different letter.</summary>
    private static readonly (int First, int Last)[] OptionalMarks =
        [(0x0300, 0x074A), (0x08CA, 0x08FF), (0x180B, 0x180F), (0x1AB0, 0x1AFF), (0x1DC0, 0x1DFF), (0x20D0, 0x20FF), (0xFB1E, 0xFE2F), (0xE0100, 0xE01EF)];

    // It takes some milliseconds to make, and stays for the life of the process.
    private static NativeList<Mapping>? _whole;

    /// <exception cref="PlatformNotSupportedException">ICU is missing.</exception>
    public static CharacterMap Whole => new(WholeMappings);

    /// <inheritdoc cref="Whole"/>
    public static Region WholeMappings => (_whole ??= MapAll()).Region;

    /// <summary>
    /// Writes the part of the map that can matter to some keys. A character that folds to one other is left out if they have neither,
    /// since it is one typo either way.
    /// </summary>
    public static void Write(LayoutWriter layout, HashSet<int> alphabet)
    {
        Mapping[] kept =
        [
            .. (_whole ??= MapAll()).AsSpan().ToArray().GroupBy(mapping => mapping.Source)
                .Where(targets => targets.ToArray() is not [(int source, int target and not (CharacterMap.Nothing or CharacterMap.Separator))]
                    || alphabet.Contains(source) || alphabet.Contains(target))
                .SelectMany(targets => targets),
        ];
        layout.WriteArray(MemoryMarshal.AsBytes(kept.AsSpan()));
    }

    private static NativeList<Mapping> MapAll()
    {
        Dictionary<int, string> spellings = $"{PlainLetters} {LetterForms} {KoreanPairs}".Split()
            .Concat(RareLetters.Split().SelectMany(forms => forms[1..].Select(form => $"{form}{forms[0]}")))
            .Concat(KoreanFinals.Split().Select((keys, number) => $"{(char)(0x11A8 + number)}{keys}"))
            .Concat(SmallKana.Select(small => $"{small}{(char)(small + 1)}{small}"))
            .Select(entry => Apply(Icu.Step.Simplify, entry)).ToDictionary(entry => (int)entry[0], entry => entry[1..]);
        var mappings = new NativeList<Mapping>();
        for (int character = 0x80; character < Characters.FirstStray; character++)
        {
            if (MayChange(character) && Fold(character, spellings) is var targets && (targets is not [int only] || only != character))
            {
                foreach (int target in targets is [] ? [CharacterMap.Nothing] : targets)
                {
                    mappings.Add(new Mapping(character, target));
                }
            }
        }

        return mappings;
    }

    /// <summary>Ideographs and Korean syllables are most of Unicode, and need no entry.</summary>
    private static bool MayChange(int character) =>
        character is not ((>= 0x3400 and < 0xA000) or (>= 0xAC00 and < 0xD7B0) or (>= 0x20000 and < 0x2F800) or (>= 0x30000 and < 0xE0000))
        && CharUnicodeInfo.GetUnicodeCategory(character) is not (UnicodeCategory.OtherNotAssigned or UnicodeCategory.PrivateUse or UnicodeCategory.Surrogate);

    private static int[] Fold(int character, Dictionary<int, string> spellings)
    {
        if (character <= char.MaxValue && LegalSigns.Contains((char)character))
        {
            return [CharacterMap.Separator];
        }

        // Unicode decomposes a number in a circle, but not in a black or a double one.
        if (character is (>= '⓫' and <= '⓿') or (>= '❶' and <= '➓'))
        {
            return [.. char.GetNumericValue((char)character).ToString(CultureInfo.InvariantCulture)];
        }

        // An accent that stands alone decomposes to a space and its mark.
        string plain = Apply(Icu.Step.Simplify, char.ConvertFromUtf32(character));
        plain = string.Concat((plain is [' ', _, ..] ? plain[1..] : plain).EnumerateRunes().Where(part => !IsOptionalMark(part)));
        return
        [
            .. from part in Apply(Icu.Step.Simplify, Apply(Icu.Step.FoldCase, plain)).EnumerateRunes()
               from letter in spellings.GetValueOrDefault(part.Value, part.ToString()).EnumerateRunes()
               let target = FoldPart(letter)
               where target != CharacterMap.Nothing
               select target,
        ];
    }

    private static int FoldPart(Rune part) => part.Value switch
    {
        < 0x80 => CharacterMap.FoldAscii(part.Value),
        (>= 'ァ' and <= 'ヶ') or 'ヽ' => part.Value - KatakanaToHiragana,
        <= char.MaxValue when Ignored.Contains((char)part.Value) => CharacterMap.Nothing,
        <= char.MaxValue when OtherSeparators.Contains((char)part.Value) => CharacterMap.Separator,
        _ => Rune.GetUnicodeCategory(part) switch
        {
            UnicodeCategory.DecimalDigitNumber => '0' + (int)Rune.GetNumericValue(part),
            UnicodeCategory.Format => CharacterMap.Nothing,
            (>= UnicodeCategory.SpaceSeparator and <= UnicodeCategory.Control)
                or (>= UnicodeCategory.ConnectorPunctuation and <= UnicodeCategory.FinalQuotePunctuation) => CharacterMap.Separator,
            _ => IsOptionalMark(part) ? CharacterMap.Nothing : part.Value,
        },
    };

    private static bool IsOptionalMark(Rune part) =>
        Rune.GetUnicodeCategory(part) is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark
        && Array.Exists(OptionalMarks, marks => part.Value >= marks.First && part.Value <= marks.Last);

    private static string Apply(Icu.Step step, string text)
    {
        var result = new Scratch<char>(stackalloc char[4 * CharacterMap.MaxTargets]);
        Icu.Instance.Apply(step, text, ref result);
        string changed = new(result.Written);
        result.Dispose();
        return changed;
    }
}
