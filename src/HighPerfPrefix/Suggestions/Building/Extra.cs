using System.Text;
using HighPerfPrefix.Text;

namespace HighPerfPrefix.Suggestions;

/// <summary>An alias, a text of keywords or a filter's value, as a build keeps it until its entry is written.</summary>
/// <param name="Kind">That of its keys: <see cref="KeyKind.AliasStart"/>, <see cref="KeyKind.Keyword"/> or <see cref="KeyKind.Filter"/>.</param>
/// <param name="Field">The number of a filter's field. For keywords, 1 says that they are folded words with a space between.</param>
/// <param name="Text">The text.</param>
internal readonly record struct Extra(KeyKind Kind, byte Field, string Text)
{
    public bool IsFolded => Kind == KeyKind.Keyword && Field == 1;

    public static Extra OfFoldedKeywords(IEnumerable<string> words) => new(KeyKind.Keyword, Field: 1, string.Join(' ', words));

    /// <summary>Those of an entry, each once.</summary>
    /// <param name="entry">The entry.</param>
    /// <param name="fields">The names of the filter fields.</param>
    /// <param name="refusal">Makes the error for a fault of the entry.</param>
    public static List<Extra> Of(SuggesterEntry entry, string[] fields, Func<string, ArgumentException> refusal)
    {
        return
        [
            .. entry.Filters.Select(filter => Checked(KeyKind.Filter, FieldOf(filter.Field), filter.Value)).Distinct(),
            .. entry.Aliases.Where(alias => alias != "" && alias != entry.Text).Select(alias => Checked(KeyKind.AliasStart, field: 0, alias)).Distinct(),
            .. entry.Keywords.Where(keywords => keywords != "").Select(keywords => Checked(KeyKind.Keyword, field: 0, keywords)).Distinct(),
        ];

        int FieldOf(string name) => Array.IndexOf(fields, name) is >= 0 and int field ? field : throw EntryFilter.UnknownField(name, fields);

        Extra Checked(KeyKind kind, int field, string text) =>
            Utf8Text.ToArray(text ?? throw refusal("has a null among its aliases, keywords or filters")).Length is > TextStore.MaxTextBytes and int length
                ? throw refusal($"has an alias, keywords or a filter's value of {length} bytes, and the limit is {TextStore.MaxTextBytes}; shorten it")
                : new Extra(kind, (byte)field, text);
    }

    /// <summary>What a suggester must be able to do for them.</summary>
    public static Abilities AbilitiesFor(List<Extra> extras) =>
        (extras.Exists(extra => extra.Kind == KeyKind.AliasStart) ? Abilities.Aliases : 0)
        | (extras.Exists(extra => extra.Kind == KeyKind.Keyword) ? Abilities.Keywords : 0);

    public static byte[] Encode(List<Extra> extras)
    {
        if (extras is [])
        {
            return [];
        }

        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        foreach ((KeyKind kind, byte field, string text) in extras)
        {
            writer.Write([(byte)kind, field]);
            writer.Write(text);
        }

        return bytes.ToArray();
    }

    public static void Decode(ReadOnlySpan<byte> encoded, List<Extra> extras)
    {
        using var reader = new BinaryReader(new MemoryStream(encoded.ToArray()), Encoding.UTF8);
        while (reader.BaseStream.Position < encoded.Length)
        {
            extras.Add(new Extra((KeyKind)reader.ReadByte(), reader.ReadByte(), reader.ReadString()));
        }
    }
}
