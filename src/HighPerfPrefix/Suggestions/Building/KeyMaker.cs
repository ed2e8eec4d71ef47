using System.Text;
using HighPerfPrefix.Memory;

namespace HighPerfPrefix.Suggestions;

/// <summary>Makes the keys of an entry, in the order that <see cref="EntryKeys"/> lists them.</summary>
internal sealed class KeyMaker(CharacterMap characters, SuggesterRules rules)
{
    public delegate void KeyHandler(ReadOnlySpan<byte> key, bool startsName);

    /// <summary>The characters of all keys so far.</summary>
    public HashSet<int> Alphabet { get; } = [];

    public static byte[] KeyOfFilter(int field, string value) => [(byte)KeyKind.Filter, (byte)field, .. Encoding.UTF8.GetBytes(value)];

    /// <summary>The key of a text's start, which every entry has.</summary>
    public static void AppendFirstKey(in CharacterMap characters, scoped ReadOnlySpan<char> text, ref Scratch<byte> key)
    {
        using var name = new FoldedName(characters, text, stackalloc FoldedCharacter[FoldedText.StackCharacters]);
        FoldedText.Encode(KeyKind.Start, name.From(0)[..Math.Min(name.PlainLength, FoldedText.MaxInKey)], ref key);
    }

    public void Make(ReadOnlySpan<char> text, List<Extra> extras, KeyHandler take)
    {
        foreach (Extra filter in extras.Where(extra => extra.Kind == KeyKind.Filter))
        {
            take(KeyOfFilter(filter.Field, filter.Text), startsName: false);
        }

        Make(text, KeyKind.Start, take);
        foreach (Extra extra in extras.Where(extra => extra.Kind != KeyKind.Filter).OrderBy(extra => extra.Kind))
        {
            if (extra.IsFolded)
            {
                Array.ForEach(extra.Text.Split(' '), word => take([(byte)KeyKind.Keyword, .. Encoding.UTF8.GetBytes(word)], startsName: false));
                Alphabet.UnionWith(extra.Text.EnumerateRunes().Select(character => character.Value));
            }
            else
            {
                Make(extra.Text, extra.Kind, take);
            }
        }
    }

    private static void Take(KeyKind kind, scoped ReadOnlySpan<FoldedCharacter> folded, bool startsName, KeyHandler take)
    {
        var key = new Scratch<byte>(stackalloc byte[KeyFinder.KeyBytes]);
        FoldedText.Encode(kind, folded[..Math.Min(folded.Length, FoldedText.MaxInKey)], ref key);
        take(key.Written, startsName);
    }

    private void Make(ReadOnlySpan<char> text, KeyKind kind, KeyHandler take)
    {
        using var name = new FoldedName(characters, text, stackalloc FoldedCharacter[FoldedText.StackCharacters]);
        for (int place = 0; kind != KeyKind.Keyword && (place == 0 || place < name.Characters.Length); place++)
        {
            if (name.StartsSpelling(place) || (rules.Has(Abilities.LaterWords) && name.StartsLaterWord(place)))
            {
                Take(name.StartsSpelling(place) ? kind : kind + 1, name.From(place), startsName: place == 0, take);
            }
        }

        for (int place = 0; rules.Has(Abilities.AnyOrder) && (place = name.NextWord(place)) < name.Characters.Length; place++)
        {
            Take(kind == KeyKind.Keyword ? kind : KeyKind.Word, name.WordAt(place), startsName: false, take);
        }

        foreach (FoldedCharacter character in name.Characters)
        {
            Alphabet.Add(character.Value);
        }
    }
}
