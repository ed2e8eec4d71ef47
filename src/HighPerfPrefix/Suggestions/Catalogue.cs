using System.Text;
using HighPerfPrefix.Engines;
using HighPerfPrefix.Engines.Grammar;
using HighPerfPrefix.Format;
using HighPerfPrefix.Memory;
using HighPerfPrefix.Payloads;
using HighPerfPrefix.Stores;
using HighPerfPrefix.Stores.Packed;

namespace HighPerfPrefix.Suggestions;

/// <summary>Entries that were built together, and the trie that finds them. A suggester has that of its file, and small ones for its changes.</summary>
internal sealed class Catalogue
{
    private readonly TextStore _texts;
    private readonly PackedValues? _values;

    /// <param name="file">Its sections.</param>
    /// <param name="characters">Given for changes, whose sections have no map and hold their keys plainly.</param>
    public Catalogue(IndexFile file, CharacterMap? characters = null)
    {
        _texts = new TextStore(new LayoutReader(file.Has(SectionType.SuggesterTexts) ? file[SectionType.SuggesterTexts] : throw file.WrongKind("a suggester")));
        Ranking = new Ranking(file);
        Rules = SuggesterRules.Read(file, Ranking);
        Characters = characters ?? new CharacterMap(new LayoutReader(file[SectionType.SuggesterCharacters]).ReadArray(), Rules.IsFirstEdition);
        Details = Rules.ListsKeysOfEntries || Rules.Has(Abilities.Keywords) ? new EntryDetails(new LayoutReader(file[SectionType.SuggesterDetails])) : null;
        Sketch = Rules.IsFirstEdition ? null : new TrieSketch(new LayoutReader(file[SectionType.SuggesterSketch]));
        IndexFormatException.ThrowIf(Ranking.EntryCount != _texts.Count);
        _values = file.Has(SectionType.Values) ? new PackedValues(file, Count) : null;
        (Engine, KeyStore? keys) = characters is null ? GrammarEngine.Read(file) : ReadPlainKeys(file);
        Keys = keys!;
        Words = Rules.Has(Abilities.AnyOrder)
            ? new RankRange(Engine.Place([(byte)KeyKind.Word], Keys).Rank, Engine.Place([(byte)KeyKind.Keyword], Keys).Rank)
            : default;
    }

    public long Count => _texts.Count;

    public bool HasValues => _values is not null;

    public SuggesterRules Rules { get; }

    public CharacterMap Characters { get; }

    public Ranking Ranking { get; }

    public EntryDetails? Details { get; }

    public TrieSketch? Sketch { get; }

    public Engine Engine { get; }

    public KeyStore Keys { get; }

    /// <summary>The keys that are words of names. Those of keywords come next.</summary>
    public RankRange Words { get; }

    public string TextOf(long entry) => _texts[entry];

    public ReadOnlySpan<byte> ValueOf(long entry) => _values is null ? [] : _values[entry];

    /// <summary>The slots of the entries that have exactly this text and this value.</summary>
    public List<Slot> Named(string text, ReadOnlySpan<byte> value)
    {
        var key = new Scratch<byte>(stackalloc byte[KeyFinder.KeyBytes]);
        KeyMaker.AppendFirstKey(Characters, text, ref key);
        RankRange slots = Engine.Find(key.Written, Keys) is long rank ? Ranking.SlotsOf(new RankRange(rank, rank + 1)) : default;
        List<Slot> named = [];
        Span<Slot> slot = stackalloc Slot[1];
        for (long position = slots.Start; position < slots.End; position++)
        {
            Ranking.Read(position, slot);
            long entry = Ranking.EntryOf(slot[0]);
            if (ValueOf(entry).SequenceEqual(value) && TextOf(entry) == text)
            {
                named.Add(slot[0]);
            }
        }

        return named;
    }

    /// <summary>All that a build needs to make the same entry again.</summary>
    public WholeEntry Read(Slot slot)
    {
        long entry = Ranking.EntryOf(slot);
        return new WholeEntry(
            Encoding.UTF8.GetBytes(TextOf(entry)), Ranking.WeightOf(slot.Standing), ValueOf(entry).ToArray(), Details is null ? [] : ExtrasOf(slot.Standing));
    }

    private static (Engine, KeyStore?) ReadPlainKeys(IndexFile file)
    {
        var keys = new PackedKeyStore(file.Header.KeyCount, file[SectionType.KeyBytes], file[SectionType.KeyOffsets]);
        return (new BinarySearchEngine(keys, new RankRange(0, keys.Count)), keys);
    }

    /// <summary>Filters' values and keywords are kept only as keys, which come before and after those of the names.</summary>
    private List<Extra> ExtrasOf(long standing)
    {
        EntryKeys keys = Details!.KeysOf(standing);
        long firstKeyword = Rules.Has(Abilities.Keywords) ? Words.End : long.MaxValue;
        (List<Extra> extras, List<string> keywords) = ([], []);
        Span<byte> room = stackalloc byte[KeyFinder.KeyBytes];
        for (int i = 0, names = 0; i < keys.Count; i++)
        {
            names += keys.StartsName(i) ? 1 : 0;
            ReadOnlySpan<byte> key = names == 0 || keys[i] >= firstKeyword ? Keys.Read(keys[i], room) : [];
            if (key is [(byte)KeyKind.Filter, byte field, .. var value])
            {
                IndexFormatException.ThrowIf(field >= Rules.FilterFields.Length);
                extras.Add(new Extra(KeyKind.Filter, field, Encoding.UTF8.GetString(value)));
            }
            else if (key is [(byte)KeyKind.Keyword, .. var word])
            {
                keywords.Add(Encoding.UTF8.GetString(word));
            }
            else if (keys.StartsName(i) && names > 1)
            {
                extras.Add(new Extra(KeyKind.AliasStart, Field: 0, Details.AliasOf(standing, names - 2)));
            }
        }

        return keywords is [] ? extras : [.. extras, Extra.OfFoldedKeywords(keywords)];
    }
}
