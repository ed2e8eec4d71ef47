using System.Text;
using HighPerfPrefix.Format;

namespace HighPerfPrefix.Suggestions;

/// <summary>What a key of a suggester's trie is made from. It is the key's first byte.</summary>
internal enum KeyKind : byte
{
    /// <summary>An entry's text.</summary>
    Start,

    /// <summary>Its text from a later word on.</summary>
    LaterWord,
    AliasStart,
    AliasLaterWord,

    /// <summary>One word of its text or of an alias.</summary>
    Word,
    Keyword,

    /// <summary>The number of a field, and a value as it was written.</summary>
    Filter,
}

[Flags]
internal enum Abilities
{
    None = 0,
    LaterWords = 1,
    ExactFirst = 2,
    AnyOrder = 4,
    Aliases = 8,
    Keywords = 16,
    All = 31,
}

/// <summary>How a file matches and orders its entries.</summary>
/// <param name="Abilities">What it was built with.</param>
/// <param name="FilterFields">The names of its fields.</param>
/// <param name="IsFirstEdition">Whether it is older than this record. It then folds as such files always have.</param>
internal sealed record SuggesterRules(Abilities Abilities, string[] FilterFields, bool IsFirstEdition = false)
{
    /// <summary>A search keeps one bit for each.</summary>
    public const int MaxFilterFields = 64;

    /// <summary>Whether a search must test entries, for which the file lists each one's keys.</summary>
    public bool ListsKeysOfEntries => Has(Abilities.AnyOrder | Abilities.Aliases) || FilterFields is not [];

    public static SuggesterRules Read(IndexFile file, Ranking ranking)
    {
        if (!file.Has(SectionType.SuggesterRules))
        {
            return new(ranking.ListsEntries ? Abilities.LaterWords : Abilities.None, FilterFields: [], IsFirstEdition: true);
        }

        var layout = new LayoutReader(file[SectionType.SuggesterRules]);
        var abilities = (Abilities)layout.ReadCount((long)Abilities.All);
        return new(
            abilities, [.. Enumerable.Range(0, (int)layout.ReadCount(MaxFilterFields)).Select(_ => Encoding.UTF8.GetString(layout.ReadArray().AsSpan()))]);
    }

    /// <summary>Whether it has any of these.</summary>
    public bool Has(Abilities abilities) => (Abilities & abilities) != 0;

    public void Write(LayoutWriter layout)
    {
        layout.WriteCount((long)Abilities);
        layout.WriteCount(FilterFields.Length);
        Array.ForEach(FilterFields, name => layout.WriteArray(Encoding.UTF8.GetBytes(name)));
    }
}
